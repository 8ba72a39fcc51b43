"""A permutation test of whether paired rows resemble each other more than other rows do."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats

PERMUTATIONS = 1999


def unit_profiles(features: Floats) -> Floats:
    """Standardise each column of subjects x features, and scale each row to length 1.

    A missing value counts as its column's mean. The product of two rows is then their cosine.
    """
    known = np.isfinite(features)
    counts = np.maximum(known.sum(axis=0), 1)
    centred = np.where(known, features - np.where(known, features, 0).sum(axis=0) / counts, 0)
    scores = _divide(centred, np.sqrt((centred**2).sum(axis=0) / counts))
    return _divide(scores, np.linalg.norm(scores, axis=1, keepdims=True))


def pairing_p(similarity: Floats, strata: Sequence[str], rng: Generator) -> float:
    """Return the one-sided p-value of the trace of `similarity`, which is subjects x subjects.

    The columns are permuted within each stratum. Subjects and strata are first sorted by their
    values, so that the draws depend neither on their order nor on their names.
    """
    members = defaultdict(list)
    for subject in np.argsort(np.diag(similarity)):
        members[strata[subject]].append(subject)
    permuted = np.zeros(PERMUTATIONS)
    for rows in members.values():
        columns = rng.permuted(np.tile(rows, (PERMUTATIONS, 1)), axis=1)
        permuted += similarity[rows, columns].sum(axis=1)
    is_as_large = permuted >= np.trace(similarity) - 1e-9
    return float(is_as_large.sum() + 1) / (PERMUTATIONS + 1)


def _divide(values: Floats, by: Floats) -> Floats:
    """Divide, with 0 where the divisor is no more than rounding error."""
    return np.divide(values, by, out=np.zeros_like(values), where=by > 1e-9)
