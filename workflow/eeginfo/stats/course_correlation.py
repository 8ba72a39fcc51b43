"""The rank correlation of two time courses that were sampled at different times."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import rankdata

from eeginfo.arrays import Floats
from eeginfo.stats.regression import ROUNDING

# Times that agree to this many decimals of a second are the same.
TIME_DECIMALS = 6
MEAN_DIGITS = 12


def window_means(times: Floats, values: Floats, centres: Floats, seconds: float) -> Floats:
    """Return the mean of the values in each window, or NaN if it holds none.

    A window includes its start and not its end. Nothing is interpolated, so a gap stays a gap.

    >>> window_means(np.array([0, 1, 4]), np.array([2, 6, 8]), np.array([1, 3, 5]), 2).tolist()
    [4.0, nan, 8.0]
    """
    order = np.argsort(times, kind="stable")
    times, values = times[order].round(TIME_DECIMALS), values[order]
    starts, stops = (
        np.searchsorted(times, (centres + offset).round(TIME_DECIMALS))
        for offset in (-seconds / 2, seconds / 2)
    )
    means = (
        values[start:stop].mean() if stop > start else np.nan
        for start, stop in zip(starts, stops, strict=True)
    )
    # The means of two and of three equal values may differ in the last bit, and must rank as ties.
    return np.array([float(f"{mean:.{MEAN_DIGITS}g}") for mean in means])


def pooled_rank_correlations(files: Sequence[Floats]) -> tuple[float, float]:
    """Return Spearman's correlation within files, and the partial one given the windows' order.

    Each file is windows x 2, in the order of time. Ranks are taken within each file, so a
    difference in level between files plays no part, and each file weighs by its windows. The
    partial correlation is NaN if either course only ever rises or falls.
    """
    centred, detrended = [], []
    for courses in files:
        count = len(courses)
        ranks = (rankdata(courses, axis=0) - (count + 1) / 2) / count
        order = np.arange(count) - (count - 1) / 2
        centred.append(ranks)
        detrended.append(ranks - np.outer(order, order @ ranks / (order @ order)))
    return _correlation(np.concatenate(centred)), _correlation(np.concatenate(detrended))


def _correlation(centred: Floats) -> float:
    (first, product), (_, second) = centred.T @ centred
    if min(first, second) < ROUNDING:
        return np.nan
    return float(max(-1, min(1, product / np.sqrt(first * second))))
