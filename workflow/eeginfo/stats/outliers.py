"""Tukey's fences."""

import numpy as np

from eeginfo.arrays import Floats


def fences(scores: Floats, iqr_factor: float) -> tuple[float, float]:
    """Scores beyond these are outliers. Quartiles are linearly interpolated; NaN is ignored."""
    if np.isnan(scores).all():
        return np.nan, np.nan
    lower, upper = np.nanquantile(scores, [0.25, 0.75])
    reach = iqr_factor * (upper - lower)
    return float(lower - reach), float(upper + reach)
