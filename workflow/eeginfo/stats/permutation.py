"""Rank tests of many columns, adjusted for covariates and corrected together by resampling.

A test's statistic is a sum of one score for each subject, over the root of their summed squares
(Hemerik, Goeman and Finos 2020), and so allows unequal spreads. Every test is recomputed on the
same draws, which keeps their correlation, and the largest statistic corrects them step by step
(Westfall and Young 1993).
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.special import ndtri
from scipy.stats import rankdata

from eeginfo.arrays import Floats

# Draws x tests that are held at once.
BATCH_VALUES = 2_000_000
# A draw that gives the same statistic but for rounding is as extreme.
TIE = 1 - 1e-9
# Values are scaled to at most 1, so anything smaller is rounding.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Sample:
    """Subjects x columns of one comparison, with NaN where a subject lacks a value.

    `subjects` number the rows, alike in all samples of a family. `is_first` tells two groups apart;
    without it the values are differences, and are tested against zero.
    """

    subjects: NDArray[np.intp]
    values: Floats
    is_first: NDArray[np.bool_] | None
    covariates: Floats

    def complete_parts(self) -> Iterator[tuple["Sample", list[int]]]:
        """The columns that the same subjects have, with only those subjects."""
        present = np.isfinite(self.values) & np.isfinite(self.covariates).all(axis=1, keepdims=True)
        alike = defaultdict(list)
        for column, rows in enumerate(present.T):
            alike[rows.tobytes()].append(column)
        for columns in alike.values():
            rows = present[:, columns[0]]
            is_first = None if self.is_first is None else self.is_first[rows]
            values = self.values[rows][:, columns]
            yield Sample(self.subjects[rows], values, is_first, self.covariates[rows]), columns

    @property
    def sizes(self) -> tuple[int, int]:
        if self.is_first is None:
            return len(self.values), len(self.values)
        return int(self.is_first.sum()), int((~self.is_first).sum())

    def design(self) -> tuple[Floats, Floats]:
        """An orthonormal basis of what is adjusted for, and what it leaves of the tested column."""
        nuisance, tested = self.covariates, np.ones(len(self.values))
        if self.is_first is not None:
            # Centred, since the mean is adjusted for too, and a year would dwarf its own spread.
            nuisance = np.column_stack([tested, nuisance - nuisance.mean(axis=0)])
            tested = self.is_first.astype(float)
        sizes = np.abs(nuisance).max(axis=0)
        basis, lengths, _ = np.linalg.svd(
            nuisance / np.where(sizes > 0, sizes, 1), full_matrices=False
        )
        basis = basis[:, lengths > ROUNDING]
        return basis, beyond(basis, tested)


@dataclass(frozen=True)
class FamilyTests:
    """The samples' columns, one after another. NaN where there is no test."""

    statistic: Floats
    p: Floats
    p_corrected: Floats


@dataclass(frozen=True)
class _Scores:
    """`ranks` and `tested` are what the `basis` of the covariates leaves of them."""

    sample: Sample
    basis: Floats
    tested: Floats
    ranks: Floats
    places: NDArray[np.intp]

    def dealt(self, tested: Floats) -> Floats:
        """The statistics as draws x columns, from draws x subjects of the tested column."""
        tested = beyond(self.basis, tested.T).T
        return tested @ self.ranks / np.sqrt(np.maximum(tested**2 @ self.ranks**2, ROUNDING**2))

    def turned(self, signs: Floats) -> Floats:
        """The same from the ranks with these signs, once the covariates are taken out anew."""
        weights = self.tested**2
        weighted = self.basis.T * weights
        # Covariates x draws x columns.
        fitted = signs @ (self.basis.T[:, :, None] * self.ranks)
        crossed = signs @ (weighted[:, :, None] * self.ranks)
        changes = fitted * (np.tensordot(weighted @ self.basis, fitted, 1) - 2 * crossed)
        squares = weights @ self.ranks**2 + changes.sum(axis=0)
        return (signs * self.tested) @ self.ranks / np.sqrt(np.maximum(squares, ROUNDING**2))


def beyond(basis: Floats, values: Floats) -> Floats:
    return values - basis @ (basis.T @ values)


def can_be_tested(sample: Sample) -> bool:
    """Of a complete sample. The covariates must leave some of the comparison, and a residual."""
    if min(sample.sizes) < 2:
        return False
    basis, tested = sample.design()
    return len(tested) > basis.shape[1] + 1 and bool(np.abs(tested).max() > ROUNDING**0.5)


def family_tests(samples: Sequence[Sample], count: int, rng: Generator) -> FamilyTests:
    """Differences have their signs turned, and subjects are dealt anew to groups.

    Dealing is exact only for groups of one spread. So each p is at least that from turning the
    signs of each subject's own score, which keeps the spreads apart.
    """
    scores = list(_scores_of(samples))
    observed, p, corrected = np.full((3, sum(own.values.shape[1] for own in samples)), np.nan)
    for own in scores:
        observed[own.places] = own.dealt(own.tested[None])[0]
    if scores:
        order = np.argsort(np.abs(observed))[: np.isfinite(observed).sum()]
        has_groups = any(own.sample.is_first is not None for own in scores)
        rates = [
            _rates(np.abs(observed[order]), _draws(scores, order, deals, count, rng), count)
            for deals in ([False, True] if has_groups else [False])
        ]
        p[order], corrected[order] = np.max(rates, axis=0)
    return FamilyTests(observed, p, corrected)


def _scores_of(samples: Sequence[Sample]) -> Iterator[_Scores]:
    first = 0
    for whole in samples:
        for sample, columns in whole.complete_parts():
            if not can_be_tested(sample):
                continue
            basis, tested = sample.design()
            sizes = np.abs(sample.values).max(axis=0)
            # Ranked after the covariates are taken out, since ranks would bend their slopes.
            rests = beyond(basis, sample.values / np.where(sizes > 0, sizes, 1)).round(12)
            ranks = _normal_scores(rests, signed=sample.is_first is None)
            if (varies := np.abs(rests).max(axis=0) > ROUNDING).any():
                places = first + np.array(columns)[varies]
                yield _Scores(sample, basis, tested, beyond(basis, ranks[:, varies]), places)
        first += whole.values.shape[1]


def _normal_scores(values: Floats, signed: bool) -> Floats:
    """Van der Waerden's. Plain ranks have less power, and lose the level when spreads differ."""
    shares = rankdata(np.abs(values) if signed else values, axis=0) / (len(values) + 1)
    return np.sign(values) * ndtri((1 + shares) / 2) if signed else ndtri(shares)


def _draws(
    scores: Sequence[_Scores], order: NDArray[np.intp], deals: bool, count: int, rng: Generator
) -> Iterator[Floats]:
    """The sizes of the statistics in that `order`, a batch of draws at a time."""
    subjects = 1 + max(int(own.sample.subjects.max()) for own in scores)
    covariates = max(own.basis.shape[1] for own in scores)
    batch = max(1, BATCH_VALUES // max(len(order) * max(1, covariates), subjects))
    for start in range(0, count, batch):
        # Each subject's sign and their place in the dealing, which no batch size changes.
        lots = rng.random((min(batch, count - start), subjects, 2))
        statistics = np.empty((len(lots), order.max() + 1))
        for own in scores:
            signs, places = lots[:, own.sample.subjects].transpose(2, 0, 1)
            if deals and own.sample.is_first is not None:
                dealt = np.sort(own.tested)[places.argsort(axis=1).argsort(axis=1)]
                statistics[:, own.places] = own.dealt(dealt)
            else:
                statistics[:, own.places] = own.turned(np.where(signs < 0.5, -1.0, 1.0))
        yield np.abs(statistics[:, order])


def _rates(sizes: Floats, draws: Iterator[Floats], count: int) -> Floats:
    """p alone and corrected, for ascending `sizes`. The data as they are count as one draw."""
    reached = np.ones((2, len(sizes)))
    for batch in draws:
        reached[0] += (batch >= TIE * sizes).sum(axis=0)
        reached[1] += (np.maximum.accumulate(batch, axis=1) >= TIE * sizes).sum(axis=0)
    reached[1] = np.maximum.accumulate(reached[1, ::-1])[::-1]
    return reached / (count + 1)
