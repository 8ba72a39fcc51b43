"""Two independent groups: an effect size, and a test that allows unequal spreads."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from eeginfo.arrays import Floats
from eeginfo.stats.verdicts import FEWEST_FOR_RANKS_ALONE, FEWEST_FOR_WELCH


@dataclass(frozen=True)
class GroupTest:
    p: float
    method: str


def pooled_sd(first: Floats, second: Floats) -> Floats:
    """Along the last axis. NaN where neither group has a spread."""
    squares = sum(group.var(axis=-1) * group.shape[-1] for group in (first, second))
    has_spread = (np.ptp(first, axis=-1) > 0) | (np.ptp(second, axis=-1) > 0)
    return np.where(has_spread, np.sqrt(squares / (first.shape[-1] + second.shape[-1] - 2)), np.nan)


def hedges_g(first: Floats, second: Floats) -> Floats:
    """First minus second, along the last axis."""
    freedom = first.shape[-1] + second.shape[-1] - 2
    difference = first.mean(axis=-1) - second.mean(axis=-1)
    return (1 - 3 / (4 * freedom - 1)) * difference / pooled_sd(first, second)


def superiority(first: Floats, second: Floats) -> float:
    """The chance that a subject of the first group lies above one of the second: the AUC."""
    return float(_placements(first, second).mean())


def group_test(first: Floats, second: Floats) -> GroupTest:
    """Two-sided. Each group needs two subjects."""
    smaller = min(len(first), len(second))
    # Brunner and Munzel's test is Welch's, on each value's place in the other group.
    above, below = _placements(first, second), _placements(second, first)
    p = _welch(above.mean() - 0.5, above, below)
    # Groups without overlap give 0, but one relabelling in each direction is as extreme.
    p = max(p, 2 / math.comb(len(first) + len(second), smaller))
    if smaller >= FEWEST_FOR_RANKS_ALONE:
        return GroupTest(p, "Brunner-Munzel")
    of_means = _welch(first.mean() - second.mean(), first, second)
    return GroupTest(max(p, of_means), "Brunner-Munzel and Welch")


def _placements(own: Floats, others: Floats) -> Floats:
    """The share of the others under each value, with ties counting half."""
    others = np.sort(others)
    ranks = others.searchsorted(own, "left") + others.searchsorted(own, "right")
    return ranks / (2 * len(others))


def _welch(difference: float, first: Floats, second: Floats) -> float:
    sizes = np.array([len(first), len(second)])
    parts = np.array([first.var(ddof=1), second.var(ddof=1)]) / sizes
    if not parts.any():
        return float(difference == 0)
    freedom = 1 / ((parts / parts.sum()) ** 2 / (sizes - 1)).sum()
    if sizes.min() < FEWEST_FOR_WELCH:
        freedom = sizes.min() - 1
    return float(2 * stdtr(freedom, -abs(difference) / math.sqrt(parts.sum())))
