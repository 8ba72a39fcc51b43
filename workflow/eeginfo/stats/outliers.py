"""Tukey's fences for outliers."""

from collections.abc import Sequence

import numpy as np

from eeginfo.arrays import Floats


def fences(scores: Floats, iqr_factor: float) -> tuple[float, float]:
    """Return the lower and upper fence. Quartiles are linearly interpolated; NaN is ignored."""
    if np.isnan(scores).all():
        return np.nan, np.nan
    lower, upper = np.nanquantile(scores, [0.25, 0.75])
    margin = iqr_factor * (upper - lower)
    return float(lower - margin), float(upper + margin)


def group_fences(groups: Sequence[Floats], iqr_factor: float) -> list[tuple[float, float]]:
    """Return each group's fences, widened to those of all groups pooled after median-centring.

    A small group's quartiles often lie close together by chance, which would flag it more often.
    """
    medians = [float(np.median(scores)) for scores in groups]
    centred = [scores - median for scores, median in zip(groups, medians, strict=True)]
    shared_low, shared_high = fences(np.concatenate(centred), iqr_factor)
    separate = [fences(scores, iqr_factor) for scores in groups]
    if len(groups) == 1:
        return separate
    return [
        (min(low, median + shared_low), max(high, median + shared_high))
        for (low, high), median in zip(separate, medians, strict=True)
    ]
