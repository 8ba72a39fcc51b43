"""Surrogate tests of whether a triplet's II is more extreme than that of independent channels."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from eeginfo.arrays import Floats

# Pooled draws made for each shuffle asked for. The paper's 50,000 alone put about one draw
# beyond the corrected level of its 1,140 triplets; a million put 22 there.
POOLED_DRAWS_PER_SURROGATE = 20
MIN_SHUFFLES = 200
# Binned data give exact ties, which rounding in a different order of summation would break.
TIE_TOLERANCE = 1e-12
BATCH_VALUES, MIN_BATCH = 50_000, 4


@dataclass(frozen=True)
class TripletTest:
    """Each triplet's p-value, uncorrected and corrected for all triplets.

    `surrogates` is the number of surrogates of the whole grid, and `draws` the number of null
    values that each triplet was compared with. The blocks test has no surrogates, and its draws are
    the blocks.
    """

    p: Floats
    p_corrected: Floats
    surrogates: int
    draws: int


def shuffles_needed(surrogates: int, triplets: int, alpha: float) -> int:
    """Return how many shuffles of the grid give enough pooled draws; at most `surrogates`."""
    pooled = math.ceil(POOLED_DRAWS_PER_SURROGATE * surrogates / triplets)
    return min(surrogates, max(pooled, MIN_SHUFFLES, math.ceil(10 / alpha)))


def pooled_test(observed: Floats, surrogates: Iterable[Floats]) -> TripletTest:
    """Test each triplet against the pooled draws of all, with Bonferroni's correction.

    Triplets may differ in their null distributions. One threshold for their mixture still bounds
    the expected number of false positives, which is all that Bonferroni needs.
    """
    order = np.argsort(observed)
    ranked = observed[order]
    above, below = np.zeros(len(ranked)), np.zeros(len(ranked))
    count = 0
    for batch in _batches(surrogates, len(observed)):
        drawn = batch.ravel()
        drawn.sort()
        drawn = drawn[: np.searchsorted(drawn, np.nan)]  # NaN sorts last
        above += len(drawn) - np.searchsorted(drawn, ranked - TIE_TOLERANCE, side="left")
        below += np.searchsorted(drawn, ranked + TIE_TOLERANCE, side="right")
        count += len(batch)
    beyond = np.empty(len(ranked))
    beyond[order] = np.where(ranked > 0, above, below)
    draws = count * len(observed)
    p = _two_sided_p(beyond, draws, observed)
    # Dividing by the surrogates instead of the draws multiplies p by the number of triplets.
    p_corrected = _two_sided_p(beyond, count, observed)
    return TripletTest(p, p_corrected, surrogates=count, draws=draws)


def maximum_test(observed: Floats, surrogates: Iterable[Floats]) -> TripletTest:
    """Test each triplet against its own draws, and correct by the maximum statistic."""
    sign = np.where(observed > 0, 1, -1)
    threshold = sign * observed - TIE_TOLERANCE
    beyond = np.zeros(len(observed))
    maxima, negated_minima = [], []
    for batch in _batches(surrogates, len(observed)):
        maxima += np.nanmax(batch, axis=1).tolist()
        negated_minima += (-np.nanmin(batch, axis=1)).tolist()
        batch *= sign
        beyond += (batch >= threshold).sum(axis=0)
    extremes_beyond = np.where(
        observed > 0, _count_at_least(maxima, threshold), _count_at_least(negated_minima, threshold)
    )
    count = len(maxima)
    p = _two_sided_p(beyond, count, observed)
    p_corrected = _two_sided_p(extremes_beyond, count, observed)
    return TripletTest(p, p_corrected, surrogates=count, draws=count)


def with_progress(surrogates: Iterable[Floats], total: int, label: str) -> Iterator[Floats]:
    """Pass the surrogates on, and print progress after every twentieth of them."""
    for done, values in enumerate(surrogates, start=1):
        yield values
        if done % max(1, total // 20) == 0:
            print(f"{label}: {done} of {total} surrogates")


def _batches(surrogates: Iterable[Floats], triplets: int) -> Iterator[Floats]:
    """Stack the surrogates as surrogates x triplets, which are faster to search in bulk."""
    remaining = iter(surrogates)
    while batch := list(islice(remaining, max(MIN_BATCH, BATCH_VALUES // triplets))):
        yield np.array(batch)


def _count_at_least(draws: list[float], thresholds: Floats) -> Floats:
    """Count the draws that are at least as high as each threshold, ignoring NaN."""
    ranked = np.sort(draws)
    return (np.searchsorted(ranked, np.nan) - np.searchsorted(ranked, thresholds)).astype(float)


def _two_sided_p(beyond: Floats, draws: int, observed: Floats) -> Floats:
    """Return twice the tail probability on the side of the observed value's sign.

    The smaller tail would not do: the binned null distribution lies below zero, and a negative II
    above it is no evidence of synergy.
    """
    return np.where(np.isnan(observed), np.nan, np.minimum(1, 2 * (1 + beyond) / (1 + draws)))
