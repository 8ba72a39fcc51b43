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


def pooled_rank_correlation(files: Sequence[Floats], given_order: bool = False) -> float:
    """Return Spearman's correlation within files, each of which is windows x 2, in time's order.

    Ranks are taken within each file, so a difference in level between files plays no part. Each
    file weighs by its windows. With `given_order`, it is the partial correlation given the
    windows' order, which is NaN if either course only ever rises or falls.
    """
    parts = []
    for courses in files:
        ranks = rankdata(courses, axis=0) / len(courses)
        ranks -= ranks.mean(axis=0)
        if given_order:
            order = np.arange(len(courses)) - (len(courses) - 1) / 2
            ranks -= np.outer(order, order @ ranks / (order @ order))
        parts.append(ranks)
    first, second = np.concatenate(parts).T
    if min(first.std(), second.std()) < ROUNDING:
        return np.nan
    return float(np.corrcoef(first, second)[0, 1])
