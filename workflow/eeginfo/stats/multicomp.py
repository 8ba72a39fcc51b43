"""Corrections for multiple comparisons: Holm's, and the maximum statistic of a permutation test."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats

# A permuted statistic that equals the observed one up to rounding error counts as reaching it.
TIE_FACTOR = 1 - 1e-9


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


def permutation_p_values(observed: Floats, permuted: Iterable[Floats], step_down: bool) -> Floats:
    """Return two-sided permutation p-values as two rows: uncorrected, and family-wise corrected.

    `permuted` yields batches of permutations x tests, and must include the unpermuted data once.
    The correction compares each statistic with the largest of each permutation (Westfall and Young
    1993). With `step_down`, that maximum leaves out the tests whose observed statistic is larger.
    A test whose observed statistic is not finite gets NaN, and takes no part in the correction.
    """
    tested = np.flatnonzero(np.isfinite(observed))
    ascending = tested[np.argsort(np.abs(observed[tested]))]
    thresholds = TIE_FACTOR * np.abs(observed[ascending])
    reached = np.zeros((2, len(ascending)))
    permutations = 0
    for batch in permuted:
        magnitudes = np.abs(batch[:, ascending])
        if step_down:
            largest = np.maximum.accumulate(magnitudes, axis=1)
        else:
            largest = magnitudes.max(axis=1, keepdims=True, initial=0)
        reached[0] += (magnitudes >= thresholds).sum(axis=0)
        reached[1] += (largest >= thresholds).sum(axis=0)
        permutations += len(batch)
    # A weaker statistic must not get a smaller corrected p than a stronger one.
    reached[1] = np.maximum.accumulate(reached[1, ::-1])[::-1]
    p_values = np.full((2, len(observed)), np.nan)
    p_values[:, ascending] = reached / permutations
    return p_values
