"""Single measures as plain functions. Where there is no value, they raise `NotComputable`."""

from typing import Any

from eeginfo.api.inputs import as_samples
from eeginfo.arrays import Floats
from eeginfo.core.plain import as_plain
from eeginfo.gaussian import complexity, interaction, synergy
from eeginfo.gaussian import order as orders


def neural_complexity(x: Any, seed: int = 1, tononi: bool = False) -> float:
    """Compute the neural complexity C_N of Gaussian data.

    Parameters
    ----------
    x
        One stretch of data: an array of samples x channels in any unit, a DataFrame of channels, or
        an MNE Raw. It is not filtered.
    seed
        Seeds the sampling of subsets, which is used beyond 24 channels.
    tononi
        Scale the total integration by k / N, as Tononi et al. do, and not by (k - 1) / (N - 1).

    Returns
    -------
    float
        In nats. A sampled value has `exact` set to False, and a `standard_error`.

    Examples
    --------
    >>> import numpy as np
    >>> noise = np.random.default_rng(0).normal(size=(200_000, 4))
    >>> round(neural_complexity(noise[:, :3] + noise[:, 3:]), 2)  # all correlations are 0.5
    0.03
    """
    return complexity.neural_complexity(as_samples(x), as_plain(seed), tononi)


def bic_order(x: Any, max_order: int = 60) -> int:
    """Select the VAR order with the lowest BIC, and warn if it is the highest order tried.

    Parameters
    ----------
    x
        One stretch of data: an array of samples x channels in any unit, a DataFrame of channels, or
        an MNE Raw. It is not filtered.
    max_order
        The highest order to try.

    Returns
    -------
    int
        From 1 to `max_order`.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.signal import lfilter
    >>> noise = np.random.default_rng(0).normal(size=(5000, 3))
    >>> bic_order(lfilter([1], [1, -0.9, 0.5], noise, axis=0))
    2
    """
    return orders.bic_order(as_samples(x), as_plain(max_order))


def integrated_synergy(x: Any, order: int = 1, seed: int = 1) -> float:
    """Compute the integrated synergy ψ of a VAR model.

    Parameters
    ----------
    x
        One stretch of data: an array of samples x channels in any unit, a DataFrame of channels, or
        an MNE Raw. It is not filtered.
    order
        The model's order, and so the number of lags that count as the past.
    seed
        Seeds the search for the best half of the channels, which is used beyond 20 channels.

    Returns
    -------
    float
        In nats. A value from that search is an upper bound, and has `exact` set to False.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.signal import lfilter
    >>> noise = np.random.default_rng(0).normal(size=(200_000, 2))
    >>> round(integrated_synergy(lfilter([1], [1, -0.5], noise, axis=0)), 2)  # −½ ln 0.75
    0.14
    """
    return synergy.integrated_synergy(as_samples(x), as_plain(order), as_plain(seed))


def interaction_information(x: Any) -> Floats:
    """Compute I(X;Y) - I(X;Y|Z) for each triplet of channels, for Gaussian data.

    Parameters
    ----------
    x
        One stretch of data: an array of samples x channels in any unit, a DataFrame of channels, or
        an MNE Raw. It is not filtered.

    Returns
    -------
    numpy.ndarray
        In bits, in the order of `itertools.combinations`. Positive is redundant, and negative is
        synergetic.

    Examples
    --------
    >>> import numpy as np
    >>> x = np.random.default_rng(0).normal(size=(200_000, 3))
    >>> x[:, 2] += x[:, 0] + x[:, 1]  # ½ log2 0.75
    >>> interaction_information(x).round(2)
    array([-0.21])
    """
    return interaction.interaction_information(as_samples(x))
