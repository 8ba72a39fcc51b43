"""Tests of many channels, corrected by the largest t among them under permutation.

Arrays are subjects x channels, with NaN where a subject lacks a channel.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats

BATCH = 1000
# A permutation that gives the same t but for rounding is as extreme.
TIE = 1 - 1e-9
# Values are scaled to at most 1, so a smaller variance is rounding.
LEAST_VARIANCE = 1e-14


@dataclass(frozen=True)
class ChannelTests:
    """NaN for a channel without spread, or with under two subjects on a side."""

    t: Floats
    p: Floats
    p_corrected: Floats


def paired_max_t(differences: Floats, count: int, rng: Generator) -> ChannelTests:
    """Signs are turned: in all ways, if there are at most `count`."""
    values, present = _scaled(differences)

    def t_of(signs: Floats) -> Floats:
        mean, squared_error = _moments(signs @ values, (values**2).sum(0), present.sum(0))
        return _ratio(mean, squared_error)

    observed = t_of(np.ones((1, len(values))))[0]
    return _tests(observed, map(t_of, _signs(len(values), count, rng)))


def group_max_t(first: Floats, second: Floats, count: int, rng: Generator) -> ChannelTests:
    """Welch's t, with the subjects dealt anew to the groups.

    That is exact only for groups of one spread. So each p is at least that from turning the signs
    of each group's own deviations, which keeps the spreads apart.
    """
    both = np.vstack([first, second])
    values, present = _scaled(both - _means(both))
    is_first = np.arange(len(both)) < len(first)

    def t_of(members: Floats, signs: Floats | float, own: Floats) -> Floats:
        (mean_a, error_a), (mean_b, error_b) = (
            _moments((side * signs) @ own, side @ own**2, side @ present)
            for side in (members, 1 - members)
        )
        return _ratio(mean_a - mean_b, error_a + error_b)

    actual = is_first[None].astype(float)
    observed = t_of(actual, 1, values)[0]
    deals = _deals(len(first), len(both), count, rng)
    dealt = _tests(observed, (t_of(members, 1, values) for members in deals))
    sides = np.split(np.where(present, values, np.nan), [len(first)])
    deviations = np.nan_to_num(np.vstack([side - _means(side) for side in sides]))
    turns = _signs(len(both), count, rng)
    turned = _tests(observed, (t_of(actual, signs, deviations) for signs in turns))
    corrected = np.maximum(dealt.p_corrected, turned.p_corrected)
    return ChannelTests(observed, np.maximum(dealt.p, turned.p), corrected)


def _tests(observed: Floats, permuted: Iterator[Floats]) -> ChannelTests:
    tested = np.isfinite(observed)
    size, total = TIE * np.abs(observed), 0
    own, any_channel = np.zeros((2, len(observed)))
    for batch in permuted:
        sizes = np.where(tested, np.nan_to_num(np.abs(batch)), 0)
        own += (sizes >= size).sum(axis=0)
        any_channel += (sizes.max(axis=1, keepdims=True) >= size).sum(axis=0)
        total += len(batch)
    t, p, corrected = np.where(tested, [observed, own / total, any_channel / total], np.nan)
    return ChannelTests(t, p, corrected)


def _signs(subjects: int, count: int, rng: Generator) -> Iterator[Floats]:
    """The data as they are come first. Turning all signs changes no absolute t."""
    if 2 ** (subjects - 1) <= count:
        signs = np.array(list(product([1], *[[1, -1]] * (subjects - 1))), dtype=np.int8)
    else:
        signs = rng.integers(2, size=(count, subjects), dtype=np.int8) * 2 - 1
        signs[0] = 1
    return (signs[start : start + BATCH].astype(float) for start in range(0, len(signs), BATCH))


def _deals(first: int, subjects: int, count: int, rng: Generator) -> Iterator[Floats]:
    """Who is in the first group. The data as they are come first."""
    actual = np.arange(subjects) < first
    if math.comb(subjects, first) <= count:
        members = np.zeros((math.comb(subjects, first), subjects), dtype=bool)
        np.put_along_axis(members, np.array(list(combinations(range(subjects), first))), True, 1)
    else:
        members = rng.permuted(np.tile(actual, (count, 1)), axis=1)
        members[0] = actual
    return (members[start : start + BATCH].astype(float) for start in range(0, len(members), BATCH))


def _scaled(values: Floats) -> tuple[Floats, Floats]:
    """With 0 for NaN, and then which values are present."""
    filled = np.nan_to_num(values)
    largest = np.abs(filled).max(axis=0)
    return filled / np.where(largest > 0, largest, 1), np.isfinite(values).astype(float)


def _means(values: Floats) -> Floats:
    return np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0).clip(min=1)


def _moments(sums: Floats, squares: Floats, n: Floats) -> tuple[Floats, Floats]:
    """The mean and its squared standard error."""
    n = np.where(n > 1, n, np.nan)
    mean = sums / n
    return mean, (squares / n - mean**2) / (n - 1)


def _ratio(mean: Floats, squared_error: Floats) -> Floats:
    """Infinite for a shift without any spread."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return mean / np.sqrt(np.where(squared_error < LEAST_VARIANCE, 0, squared_error))
