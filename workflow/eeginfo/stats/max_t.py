"""Permutation t tests of many columns, corrected by the maximum t (single-step).

Arrays are subjects x columns, with NaN where a subject lacks a value. Permutations are enumerated
if there are no more of them than were asked for.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.stats.multicomp import permutation_p_values
from eeginfo.stats.regression import unit_scaled

BATCH = 1000
# Values are scaled to at most 1, so a smaller variance is rounding error.
MIN_VARIANCE = 1e-14


@dataclass(frozen=True)
class MaxTTests:
    """The results by column. NaN without variance, or with under two subjects on a side."""

    t: Floats
    p: Floats
    p_corrected: Floats


def paired_max_t(differences: Floats, permutations: int, rng: Generator) -> MaxTTests:
    """Test paired differences against zero, by one-sample t and sign flips."""
    values, present = _scaled_and_present(differences)

    def one_sample_t(signs: Floats) -> Floats:
        mean, squared_error = _moments(signs @ values, (values**2).sum(0), present.sum(0))
        return _t_ratio(mean, squared_error)

    observed = one_sample_t(np.ones((1, len(values))))[0]
    flips = sign_flips(len(values), permutations, rng)
    return MaxTTests(_finite(observed), *_p_values(observed, map(one_sample_t, flips)))


def group_max_t(first: Floats, second: Floats, permutations: int, rng: Generator) -> MaxTTests:
    """Test two groups by Welch's t.

    Permuting the labels is exact only for groups of equal variance. So the signs of the deviations
    from each group's mean are flipped as well, which preserves the variances, and the larger
    p-value counts.
    """
    both = np.vstack([first, second])
    values, present = _scaled_and_present(both - _means(both))
    labels = (np.arange(len(both)) < len(first))[None].astype(float)

    def welch_t(is_first: Floats, signs: Floats | float, data: Floats) -> Floats:
        (mean_a, error_a), (mean_b, error_b) = (
            _moments((members * signs) @ data, members @ data**2, members @ present)
            for members in (is_first, 1 - is_first)
        )
        return _t_ratio(mean_a - mean_b, error_a + error_b)

    observed = welch_t(labels, 1, values)[0]
    relabellings = _label_permutations(len(first), len(both), permutations, rng)
    by_labels = _p_values(observed, (welch_t(is_first, 1, values) for is_first in relabellings))

    groups = np.split(np.where(present, values, np.nan), [len(first)])
    deviations = np.nan_to_num(np.vstack([group - _means(group) for group in groups]))
    flips = sign_flips(len(both), permutations, rng)
    by_signs = _p_values(observed, (welch_t(labels, signs, deviations) for signs in flips))
    return MaxTTests(_finite(observed), *np.maximum(by_labels, by_signs))


def _p_values(observed: Floats, permuted: Iterator[Floats]) -> Floats:
    """Count the permutations, taking an undefined t as zero."""
    return permutation_p_values(observed, map(np.nan_to_num, permuted), step_down=False)


def _finite(t: Floats) -> Floats:
    return np.where(np.isfinite(t), t, np.nan)


def sign_flips(subjects: int, permutations: int, rng: Generator) -> Iterator[Floats]:
    """Return batches of permutations x subjects of ±1, starting with no flip."""
    # Flipping every sign leaves |t| unchanged, so the first subject's sign can stay fixed.
    if 2 ** (subjects - 1) <= permutations:
        signs = np.array([(1, *rest) for rest in product([1, -1], repeat=subjects - 1)], np.int8)
    else:
        signs = rng.integers(2, size=(permutations, subjects), dtype=np.int8) * 2 - 1
        signs[0] = 1
    return _in_batches(signs)


def _label_permutations(
    first_size: int, subjects: int, permutations: int, rng: Generator
) -> Iterator[Floats]:
    """Return batches of indicators of the first group, starting with the real labels."""
    labels = np.arange(subjects) < first_size
    if math.comb(subjects, first_size) <= permutations:
        members = np.array(list(combinations(range(subjects), first_size)))
        is_first = np.zeros((len(members), subjects), dtype=bool)
        np.put_along_axis(is_first, members, True, axis=1)
    else:
        is_first = rng.permuted(np.tile(labels, (permutations, 1)), axis=1)
        is_first[0] = labels
    return _in_batches(is_first)


def _in_batches(rows: NDArray[np.int8 | np.bool_]) -> Iterator[Floats]:
    return (rows[start : start + BATCH].astype(float) for start in range(0, len(rows), BATCH))


def _scaled_and_present(values: Floats) -> tuple[Floats, Floats]:
    """Return the values scaled to at most 1 with 0 for NaN, and a 1 for each that is present."""
    return unit_scaled(np.nan_to_num(values)), np.isfinite(values).astype(float)


def _means(values: Floats) -> Floats:
    return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0).clip(min=1)


def _moments(sums: Floats, squares: Floats, n: Floats) -> tuple[Floats, Floats]:
    """Return the mean and its squared standard error, from the sums of values and of squares."""
    n = np.where(n > 1, n, np.nan)
    mean = sums / n
    return mean, (squares / n - mean**2) / (n - 1)


def _t_ratio(mean: Floats, squared_error: Floats) -> Floats:
    """Return mean / standard error, which is infinite for a shift without any variance."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return mean / np.sqrt(np.where(squared_error < MIN_VARIANCE, 0, squared_error))
