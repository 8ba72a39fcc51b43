"""Permutation tests of many columns, adjusted for covariates and corrected together.

A test's statistic is the sum of the subjects' score contributions, divided by the root of the sum
of their squares (Hemerik, Goeman and Finos 2020), which allows unequal variances. All tests share
the same permutations, so that the step-down correction (Westfall and Young 1993) takes their
correlation into account. The scores are normal scores of the ranks, or in small samples the values.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, stdtr
from scipy.stats import rankdata

from eeginfo.arrays import Floats
from eeginfo.stats.components import NO_COMPONENT, Edges, Indices, component_p_values
from eeginfo.stats.multicomp import holm, permutation_p_values
from eeginfo.stats.verdicts import FEW_PERMUTATIONS, LEVEL

# The most permutations x tests that are held in memory at once.
BATCH_VALUES = 2_000_000
# Values are scaled to at most 1, so anything smaller is rounding error.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Regression:
    """The outcomes and regressors of one comparison, with one row for each subject.

    `values` has a column for each test, with NaN where a subject lacks a value. `is_first` marks
    the first of two groups. If it is None, the values are paired differences, which are tested
    against zero. `subjects` numbers the rows, consistently across the regressions of a family.
    """

    subjects: NDArray[np.intp]
    values: Floats
    is_first: NDArray[np.bool_] | None
    covariates: Floats

    def complete_cases(self) -> Iterator[tuple["Regression", list[int]]]:
        """Yield a regression without NaN for each pattern of missing values, and its columns."""
        present = np.isfinite(self.values) & np.isfinite(self.covariates).all(axis=1, keepdims=True)
        patterns = defaultdict(list)
        for column, rows in enumerate(present.T):
            patterns[rows.tobytes()].append(column)
        for columns in patterns.values():
            rows = present[:, columns[0]]
            is_first = None if self.is_first is None else self.is_first[rows]
            values = self.values[rows][:, columns]
            yield Regression(self.subjects[rows], values, is_first, self.covariates[rows]), columns

    @property
    def sizes(self) -> tuple[int, int]:
        """The number of subjects on each side."""
        if self.is_first is None:
            return len(self.values), len(self.values)
        return int(self.is_first.sum()), int((~self.is_first).sum())

    @property
    def permutations(self) -> int:
        """The number of distinct sign flips, or of assignments to the two groups."""
        if self.is_first is None:
            return int(2 ** len(self.values))
        return math.comb(len(self.values), self.sizes[0])

    @property
    def smallest_p(self) -> float:
        """The smallest attainable two-sided p-value."""
        return 2 / self.permutations

    def design(self) -> tuple[Floats, Floats]:
        """Return an orthonormal basis of the nuisance regressors, and the tested regressor.

        The tested regressor is the intercept of differences, or the indicator of the first group.
        It is residualised on the basis.
        """
        nuisance = self.covariates
        regressor = np.ones(len(self.values))
        if self.is_first is not None:
            # Centre the covariates: a year of birth would be nearly collinear with the intercept.
            nuisance = np.column_stack([regressor, nuisance - nuisance.mean(axis=0)])
            regressor = self.is_first.astype(float)
        basis, singular_values, _ = np.linalg.svd(unit_scaled(nuisance), full_matrices=False)
        basis = basis[:, singular_values > ROUNDING]
        return basis, residualise(regressor, basis)

    def is_testable(self) -> bool:
        """Tell whether complete cases have an estimable effect and residual degrees of freedom."""
        if min(self.sizes) < 2:
            return False
        basis, regressor = self.design()
        return len(regressor) > basis.shape[1] + 1 and bool(np.abs(regressor).max() > ROUNDING**0.5)


@dataclass(frozen=True)
class PermutationTests:
    """The results for the columns of all regressions, in order. NaN where there is no test.

    If the columns are edges, `component` numbers the one that each is in, and `p_component` is
    that component's corrected p-value.
    """

    statistic: Floats
    p: Floats
    p_corrected: Floats
    component: Indices
    p_component: Floats


@dataclass(frozen=True)
class _ScoreTest:
    """The scores and the tested regressor, both residualised on the covariates' `basis`.

    `columns` are the positions of the scores' columns among all tests of the family.
    """

    regression: Regression
    basis: Floats
    regressor: Floats
    scores: Floats
    columns: NDArray[np.intp]

    @property
    def observed(self) -> Floats:
        """The statistics of the unpermuted data, as one row."""
        return self.with_regressors(self.regressor[None])

    def with_regressors(self, regressors: Floats) -> Floats:
        """Return the statistics (permutations x columns) for permuted copies of the regressor."""
        regressors = residualise(regressors.T, self.basis).T
        squares = regressors**2 @ self.scores**2
        return regressors @ self.scores / np.sqrt(np.maximum(squares, ROUNDING**2))

    def with_signs(self, signs: Floats) -> Floats:
        """Return the statistics after flipping the scores' signs and residualising them again."""
        weights = self.regressor**2
        weighted = self.basis.T * weights
        # Expanding the squared residuals avoids an array of permutations x subjects x columns.
        # These three are covariates x permutations x columns.
        fitted = signs @ (self.basis.T[:, :, None] * self.scores)
        crossed = signs @ (weighted[:, :, None] * self.scores)
        changes = fitted * (np.tensordot(weighted @ self.basis, fitted, 1) - 2 * crossed)
        squares = weights @ self.scores**2 + changes.sum(axis=0)
        return (signs * self.regressor) @ self.scores / np.sqrt(np.maximum(squares, ROUNDING**2))

    def as_z(self, statistics: Floats) -> Floats:
        """Convert statistics to approximate normal deviates (Wallace 1959).

        A statistic cannot exceed the root of the number of subjects. Unconverted, a small sample
        could never pass beside a large one.
        """
        n = len(self.regressor)
        unexplained = np.maximum(1 - statistics**2 / n, 1e-6)
        return np.sign(statistics) * np.sqrt(-(n - 1.5) * np.log(unexplained))

    def from_z(self, z: float) -> float:
        """Return the statistic that `as_z` converts to a positive `z`."""
        n = len(self.regressor)
        return math.sqrt(-n * math.expm1(-(z**2) / (n - 1.5)))

    def welch_p(self) -> Floats:
        """Return the p-values of Welch's t test, for two groups and any covariates."""
        is_first = np.asarray(self.regression.is_first)
        weights = self.regressor / (self.regressor @ self.regressor)
        estimate = weights @ self.scores
        residuals = self.scores - np.outer(self.regressor, estimate)
        leverage = (self.basis**2).sum(axis=1) + self.regressor * weights
        squares = (weights**2 / np.maximum(1 - leverage, ROUNDING))[:, None] * residuals**2
        by_group = np.array([squares[is_first].sum(axis=0), squares[~is_first].sum(axis=0)])
        by_group += ROUNDING**2
        variance = by_group.sum(axis=0)
        df = variance**2 / (1 / np.subtract(self.regression.sizes, 1) @ by_group**2)
        residual_df = len(weights) - self.basis.shape[1] - 1
        return 2 * stdtr(np.minimum(df, residual_df), -np.abs(estimate) / np.sqrt(variance))


def residualise(values: Floats, basis: Floats) -> Floats:
    """Return the residuals of `values` after regression on an orthonormal `basis`."""
    return values - basis @ (basis.T @ values)


def unit_scaled(values: Floats) -> Floats:
    """Divide each column by its largest magnitude. A column of zeros stays as it is."""
    largest = np.abs(values).max(axis=0)
    return values / np.where(largest > 0, largest, 1)


def permutation_tests(
    regressions: Sequence[Regression],
    permutations: int,
    rng: Generator,
    level: float = LEVEL,
    edges: Edges | None = None,
) -> PermutationTests:
    """Test every column of every regression, and correct over them all as one family.

    Paired differences have their signs flipped, and group labels are permuted. Permuting labels is
    exact only for groups of equal variance. So the signs of the subjects' score contributions are
    flipped as well, which preserves each group's variance, and the larger p-value counts.
    In small groups Welch's test, with Holm's correction, must agree too.

    All permutations are enumerated if they are few. Otherwise `permutations` are drawn at random.
    `level` is the family's share of the significance level. If the columns are `edges`, with a z
    value as the threshold, the same permutations also test their components.
    """
    total = sum(regression.values.shape[1] for regression in regressions)
    statistic, p, p_corrected, p_component = np.full((4, total), np.nan)
    component = np.full(total, NO_COMPONENT)
    tests = list(_score_tests(regressions))
    # A test that cannot be significant costs the others nothing (Tarone 1990).
    can_pass = [test for test in tests if test.regression.smallest_p <= level]
    cannot_pass = [test for test in tests if test.regression.smallest_p > level]
    for family in filter(None, [can_pass, cannot_pass]):
        columns = np.concatenate([test.columns for test in family])
        statistic[columns] = np.concatenate([test.observed[0] for test in family])
        p_values, labels = _p_values(family, permutations, rng, edges and edges.take(columns))
        p[columns], p_corrected[columns], p_component[columns] = p_values
        component[columns] = np.where(labels == NO_COMPONENT, labels, labels + component.max() + 1)
    return PermutationTests(statistic, p, p_corrected, component, p_component)


def _p_values(
    tests: Sequence[_ScoreTest], permutations: int, rng: Generator, edges: Edges | None
) -> tuple[Floats, Indices]:
    """Return a family's uncorrected, corrected and components' p-values, and the components."""
    sizes_differ = len({len(test.regressor) for test in tests}) > 1

    def on_one_scale(statistics: Sequence[Floats]) -> Floats:
        if sizes_differ:
            return np.hstack(list(map(_ScoreTest.as_z, tests, statistics)))
        return np.hstack(statistics)

    observed = on_one_scale([test.observed for test in tests])[0]
    welch_p = np.concatenate(list(map(_welch_p_of_small_groups, tests)))
    components = np.full(len(observed), NO_COMPONENT)
    if edges:
        # In small groups, an edge must pass the threshold in Welch's test too.
        fails_welch = welch_p > 2 * ndtr(-edges.threshold)
        if not sizes_differ:
            edges = replace(edges, threshold=tests[0].from_z(edges.threshold))
        components = edges.components(np.where(fails_welch, 0, observed))
    has_components = (components != NO_COMPONENT).any()

    def counted(permute_labels: bool) -> Floats:
        largest_sizes = []

        def batches() -> Iterator[Floats]:
            for statistics in _permuted_statistics(tests, permute_labels, permutations, rng):
                batch = on_one_scale(statistics)
                if edges and has_components:
                    largest_sizes.append(edges.largest_sizes(batch))
                yield batch

        p_values = permutation_p_values(observed, batches(), step_down=True)
        p_component = np.full(len(observed), np.nan)
        if edges and has_components:
            p_component = component_p_values(components, edges.graph, np.vstack(largest_sizes))
        return np.vstack([p_values, p_component])

    largest_p = counted(permute_labels=False)
    if any(test.regression.is_first is not None for test in tests):
        largest_p = np.maximum(largest_p, counted(permute_labels=True))
    largest_p[:2] = np.fmax(largest_p[:2], [welch_p, holm(welch_p)])
    # Random draws can miss the permutations that are as extreme as the data.
    smallest_p = np.concatenate(
        [np.full(len(test.columns), test.regression.smallest_p) for test in tests]
    )
    largest_p[:2] = np.maximum(largest_p[:2], smallest_p)
    if has_components:
        # A component's edges may differ in their subjects, and the best measured one counts.
        floors = np.ones(components.max() + 2)
        np.minimum.at(floors, components, smallest_p)
        largest_p[2] = np.maximum(largest_p[2], floors[components])
    return largest_p, components


def _welch_p_of_small_groups(test: _ScoreTest) -> Floats:
    """Return Welch's p-values where few subjects form two groups, and otherwise NaN.

    With four subjects in the more variable group, permutations alone gave 12% false positives.
    """
    regression = test.regression
    if regression.is_first is None or regression.permutations >= FEW_PERMUTATIONS:
        return np.full(len(test.columns), np.nan)
    return test.welch_p()


def _score_tests(regressions: Sequence[Regression]) -> Iterator[_ScoreTest]:
    offset = 0
    for regression in regressions:
        for complete, columns in regression.complete_cases():
            if not complete.is_testable():
                continue
            basis, regressor = complete.design()
            # Residualise before ranking, since ranks are not linear in the covariates.
            residuals = residualise(unit_scaled(complete.values), basis).round(12)
            varies = np.abs(residuals).max(axis=0) > ROUNDING
            if not varies.any():
                continue
            if complete.permutations < FEW_PERMUTATIONS:
                scores = unit_scaled(residuals[:, varies])
            else:
                scores = _normal_scores(residuals[:, varies], signed=complete.is_first is None)
            positions = offset + np.array(columns)[varies]
            yield _ScoreTest(complete, basis, regressor, residualise(scores, basis), positions)
        offset += regression.values.shape[1]


def _normal_scores(values: Floats, signed: bool) -> Floats:
    """Return van der Waerden scores.

    Plain ranks have less power, and give too many false positives under unequal variances.
    """
    if signed:
        quantiles = rankdata(np.abs(values), axis=0) / (len(values) + 1)
        return np.sign(values) * ndtri((1 + quantiles) / 2)
    return ndtri(rankdata(values, axis=0) / (len(values) + 1))


def _permuted_statistics(
    tests: Sequence[_ScoreTest], permute_labels: bool, permutations: int, rng: Generator
) -> Iterator[list[Floats]]:
    """Yield each test's permutations x columns in batches, which include the unpermuted data.

    Paired differences always have their signs flipped.
    """
    subjects = 1 + max(int(test.regression.subjects.max()) for test in tests)
    columns = sum(len(test.columns) for test in tests)
    covariates = max(test.basis.shape[1] for test in tests)
    batch_size = max(1, BATCH_VALUES // max(columns * max(1, covariates), subjects))

    def is_relabelled(test: _ScoreTest) -> bool:
        return permute_labels and test.regression.is_first is not None

    batches: Iterable[Floats]
    every_draw = _every_draw(
        flipped=[test.regression for test in tests if not is_relabelled(test)],
        relabelled=[test.regression for test in tests if is_relabelled(test)],
        subjects=subjects,
        limit=max(permutations, FEW_PERMUTATIONS),
    )
    if every_draw is None:
        yield [test.observed for test in tests]
        # Drawing each subject's sign and sort key together makes both independent of batch size.
        batches = (
            rng.random((min(batch_size, permutations - start), subjects, 2))
            for start in range(0, permutations, batch_size)
        )
    else:
        batches = np.split(every_draw, range(batch_size, len(every_draw), batch_size))

    for draws in batches:
        statistics = []
        for test in tests:
            coins, sort_keys = draws[:, test.regression.subjects].transpose(2, 0, 1)
            if is_relabelled(test):
                permuted = np.sort(test.regressor)[sort_keys.argsort(axis=1).argsort(axis=1)]
                statistics.append(test.with_regressors(permuted))
            else:
                statistics.append(test.with_signs(np.where(coins < 0.5, -1.0, 1.0)))
        yield statistics


def _every_draw(
    flipped: Sequence[Regression], relabelled: Sequence[Regression], subjects: int, limit: int
) -> Floats | None:
    """Enumerate the permutations, as permutations x subjects x (coin, sort key).

    Return None if there are more than `limit`. Labels are enumerated only if all tests have the
    same two groups and no covariates, since only then does a choice of members fix a permutation.
    """
    with_sign = np.unique([subject for each in flipped for subject in each.subjects]).astype(int)
    with_label, first_size = np.empty(0, dtype=int), 0
    if relabelled:
        groupings = {(frozenset(each.subjects), each.sizes[0]) for each in relabelled}
        if len(groupings) > 1 or any(each.covariates.size for each in relabelled):
            return None
        with_label, first_size = relabelled[0].subjects, relabelled[0].sizes[0]
    assignments = math.comb(len(with_label), first_size)
    if 2 ** len(with_sign) * assignments > limit:
        return None

    draws = np.zeros((assignments, 2 ** len(with_sign), subjects, 2))
    draws[:, :, with_sign, 0] = list(product([0, 1], repeat=len(with_sign)))
    for assignment, members in zip(draws, combinations(with_label, first_size), strict=True):
        assignment[:, list(members), 1] = 1  # the first group has the larger regressor
    return draws.reshape(-1, subjects, 2)
