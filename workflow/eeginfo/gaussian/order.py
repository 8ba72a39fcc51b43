"""VAR order by the Bayesian information criterion."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats, independent_signals, triangular_factor
from eeginfo.errors import MeasureWarning, NotComputable
from eeginfo.gaussian.lagged import lagged_factor
from eeginfo.gaussian.var import highest_order


def bic_order(x: ArrayLike, max_order: int = 60) -> int:
    """The order from 1 to `max_order` with the least BIC, all orders fitted to the same rows.

    Warns when too few samples lower the cap, and when the cap itself wins.
    """
    if max_order < 1:
        raise NotComputable(f"max_order must be at least 1, got {max_order}")
    signals = independent_signals(x)
    samples, channels = signals.shape
    cap = min(max_order, highest_order(samples, channels))
    if cap < 1:
        raise NotComputable(f"{samples} samples are too few for a VAR on {channels} channels")
    if cap < max_order:
        warnings.warn(
            f"the BIC cap was lowered from {max_order} to {cap}, since {samples} samples are too "
            "few for more; raise `samples`",
            MeasureWarning,
            stacklevel=2,
        )
    order = int(bic_curve(signals, cap).argmin()) + 1
    if order == cap:
        warnings.warn(
            f"BIC hit its cap of {cap}, so ψ at the BIC order is unreliable. The usual cause is "
            "a low-pass far below the Nyquist frequency, which inflates ψ; downsample with "
            "`resample`, to about twice the highest frequency kept",
            MeasureWarning,
            stacklevel=2,
        )
    return order


def bic_curve(x: Floats, max_order: int) -> Floats:
    """BIC of the orders 1 to `max_order`."""
    channels, rows = x.shape[1], len(x) - max_order
    present = lagged_factor(x, max_order)[:, -channels:]
    curve = np.empty(max_order)
    # The rows of the factor below a model's regressors are what that model leaves unexplained.
    unexplained = present[-channels:]
    for order in range(max_order, 0, -1):
        log_determinant = 2 * np.log(np.abs(np.diag(unexplained))).sum() - channels * np.log(rows)
        parameters = channels * (order * channels + 1)
        curve[order - 1] = log_determinant + parameters * np.log(rows) / rows
        dropped_lag = present[1 + (order - 1) * channels : 1 + order * channels]
        unexplained = triangular_factor(np.vstack([unexplained, dropped_lag]))
    return curve
