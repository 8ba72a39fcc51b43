"""Corrections for multiple comparisons: Holm's, and the maximum statistic of a permutation test."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.arrays import Floats

# A permuted statistic that equals the observed one up to rounding error counts as reaching it.
TIE_FACTOR = 1 - 1e-9
# A statistic below this is zero but for rounding error, and every permutation reaches it.
ZERO = 1e-12
# Tests are counted in blocks of this many, which stay in the processor's cache.
BLOCK_TESTS = 1024


def holm(p: ArrayLike) -> Floats:
    """Return Holm's corrected p-values for one family of tests. NaN does not count as a test.

    statsmodels has this too, but takes longer to import than most jobs take to run.
    """
    p = np.asarray(p, dtype=float)
    tests = np.count_nonzero(~np.isnan(p))
    order = np.argsort(p, kind="stable")[:tests]
    corrected = np.full(len(p), np.nan)
    corrected[order] = np.maximum.accumulate(p[order] * np.arange(tests, 0, -1)).clip(max=1)
    return corrected


def as_z(statistics: Floats, n: Floats) -> Floats:
    """Convert score statistics of `n` subjects to approximate normal deviates (Wallace 1959).

    A statistic cannot exceed the root of the number of subjects. Unconverted, a small sample
    could never pass beside a large one.
    """
    unexplained = np.maximum(1 - statistics**2 / n, 1e-6)
    return np.sign(statistics) * np.sqrt(-(n - 1.5) * np.log(unexplained))


def from_z(z: float, n: Floats) -> Floats:
    """Return the statistics that `as_z` converts to a positive `z`."""
    return np.sqrt(-n * np.expm1(-(z**2) / (n - 1.5)))


def permutation_p_values(
    observed: Floats, permuted: Iterable[Floats], step_down: bool, sizes: Floats | None = None
) -> Floats:
    """Return two-sided permutation p-values as two rows: uncorrected, and family-wise corrected.

    `permuted` yields batches of permutations x tests, and must include the unpermuted data once.
    The correction compares each statistic with the largest of each permutation (Westfall and Young
    1993). With `step_down`, that maximum leaves out the tests whose observed statistic is larger.
    A test whose observed statistic is not finite gets NaN, and takes no part in the correction.
    If the tests' `sizes` are given and differ, the correction takes the statistics `as_z`.
    """
    scale = _Scale(sizes)
    tested = np.flatnonzero(np.isfinite(observed))
    ascending = tested[np.argsort(scale.of(np.abs(observed[tested]), tested))]
    observed_magnitudes = np.abs(observed[ascending])
    own_thresholds = TIE_FACTOR * observed_magnitudes - ZERO
    thresholds = TIE_FACTOR * scale.of(observed_magnitudes, ascending) - ZERO
    reached = np.zeros((2, len(ascending)))
    permutations = 0
    for batch in permuted:
        largest = np.zeros(len(batch))
        if not step_down:
            largest = scale.of(np.abs(batch[:, tested]), tested).max(axis=1, initial=0)
        for start in range(0, len(ascending), BLOCK_TESTS):
            block = slice(start, start + BLOCK_TESTS)
            magnitudes = np.abs(batch.take(ascending[block], axis=1))
            reached[0, block] += (magnitudes >= own_thresholds[block]).sum(axis=0, dtype=np.int32)
            # Among many tests, most permutations' maxima have passed all of a block's thresholds
            # and do not grow in it. Only the others need to be followed.
            may_grow = scale.upper_bound(magnitudes.max(axis=1)) > largest
            followed = may_grow | (largest < thresholds[block][-1])
            running = np.maximum.accumulate(
                scale.of(magnitudes[followed], ascending[block]), axis=1
            )
            running = np.maximum(running, largest[followed, None])
            reached[1, block] += (running >= thresholds[block]).sum(axis=0) + (~followed).sum()
            largest[followed] = running[:, -1]
        permutations += len(batch)
    # A weaker statistic must not get a smaller corrected p than a stronger one.
    reached[1] = np.maximum.accumulate(reached[1, ::-1])[::-1]
    p_values = np.full((2, len(observed)), np.nan)
    p_values[:, ascending] = reached / permutations
    return p_values


class _Scale:
    """The scale on which the statistics of tests with these numbers of subjects are compared."""

    def __init__(self, sizes: Floats | None) -> None:
        self.sizes = np.empty(0) if sizes is None else sizes
        self.distinct = np.unique(self.sizes)

    def of(self, magnitudes: Floats, tests: NDArray[np.intp]) -> Floats:
        return as_z(magnitudes, self.sizes[tests]) if len(self.distinct) > 1 else magnitudes

    def upper_bound(self, magnitudes: Floats) -> Floats:
        """Return the most that each magnitude could be worth, in any of the tests."""
        if len(self.distinct) > 1:
            return as_z(magnitudes[:, None], self.distinct).max(axis=1)
        return magnitudes
