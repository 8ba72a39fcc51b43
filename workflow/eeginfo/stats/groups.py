"""Two independent groups: an effect size, and a test that allows unequal variances."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from eeginfo.arrays import Floats
from eeginfo.stats.verdicts import MIN_SIZE_FOR_RANKS_ALONE, MIN_SIZE_FOR_WELCH_DF


@dataclass(frozen=True)
class GroupTest:
    p: float
    method: str


def pooled_sd(first: Floats, second: Floats) -> Floats:
    """Return the pooled SD along the last axis, or NaN if both groups are constant."""
    squares = sum(group.var(axis=-1) * group.shape[-1] for group in (first, second))
    has_spread = (np.ptp(first, axis=-1) > 0) | (np.ptp(second, axis=-1) > 0)
    return np.where(has_spread, np.sqrt(squares / (first.shape[-1] + second.shape[-1] - 2)), np.nan)


def hedges_g(first: Floats, second: Floats) -> Floats:
    """Return Hedges' g of the first group minus the second, along the last axis."""
    df = first.shape[-1] + second.shape[-1] - 2
    difference = first.mean(axis=-1) - second.mean(axis=-1)
    return (1 - 3 / (4 * df - 1)) * difference / pooled_sd(first, second)


def superiority(first: Floats, second: Floats) -> float:
    """Return the probability of superiority (the AUC) of the first group over the second."""
    return float(_placements(first, second).mean())


def group_test(first: Floats, second: Floats) -> GroupTest:
    """Run the two-sided Brunner-Munzel test. Each group needs two subjects.

    That test is liberal in small groups, so there the larger of its p and Welch's is returned.
    """
    smaller = min(len(first), len(second))
    # Brunner and Munzel's test is Welch's test on the placements.
    above, below = _placements(first, second), _placements(second, first)
    p = _welch_p(above.mean() - 0.5, above, below)
    # Groups without overlap would get p = 0, which is below the smallest permutation p-value.
    p = max(p, 2 / math.comb(len(first) + len(second), smaller))
    if smaller >= MIN_SIZE_FOR_RANKS_ALONE:
        return GroupTest(p, "Brunner-Munzel")
    p_welch = _welch_p(first.mean() - second.mean(), first, second)
    return GroupTest(max(p, p_welch), "Brunner-Munzel and Welch")


def _placements(values: Floats, others: Floats) -> Floats:
    """Return the share of `others` below each of the `values`, with ties counting half."""
    others = np.sort(others)
    ranks = others.searchsorted(values, "left") + others.searchsorted(values, "right")
    return ranks / (2 * len(others))


def _welch_p(difference: float, first: Floats, second: Floats) -> float:
    """Return the two-sided p-value of a difference, with Welch's standard error of two samples."""
    sizes = np.array([len(first), len(second)])
    variances = np.array([first.var(ddof=1), second.var(ddof=1)]) / sizes
    if not variances.any():
        return float(difference == 0)
    df = 1 / ((variances / variances.sum()) ** 2 / (sizes - 1)).sum()
    if sizes.min() < MIN_SIZE_FOR_WELCH_DF:
        df = sizes.min() - 1
    return float(2 * stdtr(df, -abs(difference) / math.sqrt(variances.sum())))
