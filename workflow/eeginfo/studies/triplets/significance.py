"""Two tests of whether a triplet's II is more extreme than that of independent channels."""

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
# Counts give exact ties, which sums in another order would break.
TIE = 1e-12
BATCH_VALUES, FEWEST_IN_BATCH = 50_000, 4


@dataclass(frozen=True)
class Test:
    """`surrogates` of the whole grid were made, and each triplet was compared with `draws`.

    The blocks test makes no surrogates, and its draws are the blocks.
    """

    p: Floats
    p_corrected: Floats
    surrogates: int
    draws: int


def shuffles_needed(surrogates: int, triplets: int, alpha: float) -> int:
    pooled = math.ceil(POOLED_DRAWS_PER_SURROGATE * surrogates / triplets)
    return min(surrogates, max(pooled, MIN_SHUFFLES, math.ceil(10 / alpha)))


def pooled_test(observed: Floats, surrogates: Iterable[Floats]) -> Test:
    """Bonferroni, against the draws of all triplets together.

    Triplets may differ in their null distributions. One threshold for their mixture still bounds
    the expected number of false positives, which is all that Bonferroni needs.
    """
    order = np.argsort(observed)
    ranked = observed[order]
    above, below, count = np.zeros(len(ranked)), np.zeros(len(ranked)), 0
    for batch in _batches(surrogates, len(observed)):
        drawn = batch.ravel()
        drawn.sort()
        drawn = drawn[: np.searchsorted(drawn, np.nan)]  # NaN sorts last
        above += len(drawn) - np.searchsorted(drawn, ranked - TIE, side="left")
        below += np.searchsorted(drawn, ranked + TIE, side="right")
        count += len(batch)
    beyond = np.empty(len(ranked))
    beyond[order] = np.where(ranked > 0, above, below)
    draws = count * len(observed)
    return Test(_p(beyond, draws, observed), _p(beyond, count, observed), count, draws)


def maximum_test(observed: Floats, surrogates: Iterable[Floats]) -> Test:
    """Each triplet against its own draws, corrected by the grid's most extreme triplet."""
    sign = np.where(observed > 0, 1, -1)
    bar = sign * observed - TIE
    own, highest, deepest = np.zeros(len(observed)), [], []
    for batch in _batches(surrogates, len(observed)):
        highest += np.nanmax(batch, axis=1).tolist()
        deepest += (-np.nanmin(batch, axis=1)).tolist()
        batch *= sign
        own += (batch >= bar).sum(axis=0)
    extreme = np.where(observed > 0, _reaching(highest, bar), _reaching(deepest, bar))
    count = len(highest)
    return Test(_p(own, count, observed), _p(extreme, count, observed), count, count)


def with_progress(surrogates: Iterable[Floats], total: int, label: str) -> Iterator[Floats]:
    for done, values in enumerate(surrogates, start=1):
        yield values
        if done % max(1, total // 20) == 0:
            print(f"{label}: {done} of {total} surrogates")


def _batches(surrogates: Iterable[Floats], triplets: int) -> Iterator[Floats]:
    """Surrogates x triplets. One search of many draws costs little more than one of few."""
    remaining = iter(surrogates)
    while batch := list(islice(remaining, max(FEWEST_IN_BATCH, BATCH_VALUES // triplets))):
        yield np.array(batch)


def _reaching(draws: list[float], bars: Floats) -> Floats:
    """How many of the draws are at least as high as each bar."""
    ranked = np.sort(draws)
    return (np.searchsorted(ranked, np.nan) - np.searchsorted(ranked, bars)).astype(float)


def _p(beyond: Floats, draws: int, observed: Floats) -> Floats:
    """Twice the tail on the side of the value's own sign.

    The binned null lies below zero. A negative II above it is no evidence of synergy.
    """
    return np.where(np.isnan(observed), np.nan, np.minimum(1, 2 * (1 + beyond) / (1 + draws)))
