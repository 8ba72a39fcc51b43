"""Tukey's fences."""

from collections.abc import Sequence

import numpy as np

from eeginfo.arrays import Floats


def fences(scores: Floats, iqr_factor: float) -> tuple[float, float]:
    """Scores beyond these are outliers. Quartiles are linearly interpolated; NaN is ignored."""
    if np.isnan(scores).all():
        return np.nan, np.nan
    lower, upper = np.nanquantile(scores, [0.25, 0.75])
    reach = iqr_factor * (upper - lower)
    return float(lower - reach), float(upper + reach)


def group_fences(groups: Sequence[Floats], iqr_factor: float) -> list[tuple[float, float]]:
    """Each group's own fences, widened to those of all groups moved onto one median.

    The quartiles of a few subjects often lie close by chance, which would flag them more often.
    """
    medians = [float(np.median(scores)) for scores in groups]
    centred = [scores - median for scores, median in zip(groups, medians, strict=True)]
    shared_low, shared_high = fences(np.concatenate(centred), iqr_factor)
    own = [fences(scores, iqr_factor) for scores in groups]
    if len(groups) == 1:
        return own
    return [
        (min(low, median + shared_low), max(high, median + shared_high))
        for (low, high), median in zip(own, medians, strict=True)
    ]
