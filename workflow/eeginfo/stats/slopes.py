"""Least-squares slopes within and between subjects, with the subject as the unit of their tests.

Standard errors are CR2, with subjects as clusters and Satterthwaite's degrees of freedom (Bell and
McCaffrey 2002). The test is the restricted wild cluster bootstrap (Cameron, Gelbach and Miller
2008): it flips the signs of each subject's residuals under the null, and computes t again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import special

from eeginfo.arrays import Floats
from eeginfo.stats.max_t import sign_flips
from eeginfo.stats.multicomp import permutation_p_values
from eeginfo.stats.regression import residualise, unit_scaled
from eeginfo.stats.verdicts import FEW_PERMUTATIONS

# Columns have unit scale, so anything smaller is rounding error.
ROUNDING = 1e-8


@dataclass(frozen=True, eq=False)
class Level:
    """The part of the recordings' data that varies within subjects, or between them.

    `subjects` numbers each recording's subject, consistently across the slopes of a family.
    """

    subjects: NDArray[np.intp]
    is_within: bool

    @cached_property
    def clusters(self) -> NDArray[np.intp]:
        """The numbers of the subjects who have a recording."""
        return np.unique(self.subjects)

    @cached_property
    def rows(self) -> list[NDArray[np.intp]]:
        """Each subject's rows in a `part`."""
        if self.is_within:
            return np.split(self._order, np.cumsum(self._counts)[:-1])
        return list(np.arange(len(self.clusters))[:, None])

    def part(self, columns: Floats) -> Floats:
        """Return the deviations from each subject's mean, or the centred means themselves."""
        centred = columns - columns.mean(axis=0)
        means = (self._sums(centred).T / self._counts).T
        if self.is_within:
            return centred - means[np.searchsorted(self.clusters, self.subjects)]
        return means - means.mean(axis=0)

    def by_subject(self, part: Floats) -> Floats:
        """Sum the rows of a `part` for each subject."""
        return self._sums(part) if self.is_within else part

    def sd(self, column: Floats) -> float:
        """Return the pooled SD within subjects, or the SD of their means."""
        part = self.part(column)
        df = len(part) - (len(self.clusters) if self.is_within else 1)
        return float(np.sqrt(part @ part / df))

    def basis(self, columns: Floats) -> Floats:
        """Return an orthonormal basis of the columns' `part` and, between subjects, a constant."""
        part = self.part(unit_scaled(columns - columns[0]))
        if not self.is_within:
            part = np.column_stack([np.ones(len(part)), part])
        basis, singular_values, _ = np.linalg.svd(part, full_matrices=False)
        return basis[:, singular_values > ROUNDING]

    def varies(self, column: Floats, given: Floats | None = None) -> bool:
        """Tell whether a column varies at this level, beyond what a basis explains."""
        part = self.part(unit_scaled(column - column[0]))
        left = part if given is None else residualise(part, given)
        return bool(np.abs(left).max() > 10 * ROUNDING)

    def _sums(self, columns: Floats) -> Floats:
        return np.add.reduceat(columns[self._order], np.cumsum(self._counts) - self._counts)

    @cached_property
    def _order(self) -> NDArray[np.intp]:
        return np.argsort(self.subjects, kind="stable")

    @cached_property
    def _counts(self) -> NDArray[np.intp]:
        return np.bincount(self.subjects)[self.clusters]


class Regressor:
    """One regressor beside the `nuisance` basis, with all that does not depend on the outcome.

    It must vary at the level, given that basis. `df` is 0 if one subject alone determines a part
    of the slope, since no residual then shows that part's error.
    """

    def __init__(self, level: Level, column: Floats, nuisance: Floats) -> None:
        self.level = level
        residuals = residualise(level.part(column), nuisance)
        self._norm = float(np.linalg.norm(residuals))
        self._basis = np.column_stack([nuisance, residuals / self._norm])
        # Subjects x regressors x regressors. The sum over subjects is the identity.
        self._leverages = np.array([self._basis[r].T @ self._basis[r] for r in level.rows])
        # A subject's leverage shrinks their residuals, which CR2 undoes with (I - H)^(-1/2).
        eigenvalues, axes = np.linalg.eigh(np.eye(self._basis.shape[1]) - self._leverages)
        inflation = np.where(eigenvalues > ROUNDING, eigenvalues, np.inf) ** -0.5
        self._weights = np.einsum("nij,nj->ni", axes, inflation * axes[:, -1])
        self.fitted = np.einsum("nij,nj->ni", self._leverages, self._weights)
        self.df = self._degrees_of_freedom()

    def slope(self, outcome: Floats) -> "Slope":
        """Fit an outcome that varies at the level."""
        part = self.level.part(outcome)
        scale = np.linalg.norm(part)
        under_null = residualise(part / scale, self._basis[:, :-1])
        contributions = self.level.by_subject(self._basis * under_null[:, None])
        scores = (self._weights * contributions).sum(axis=1)
        total = contributions.sum(axis=0)
        error = float(np.linalg.norm(scores - self.fitted @ total))
        unit = float(scale / self._norm)
        error = error if error > ROUNDING else np.nan
        return Slope(self, total[-1] * unit, error * unit, contributions, scores)

    def _degrees_of_freedom(self) -> float:
        """Return Satterthwaite's degrees of freedom, from the covariance of the subjects' scores.

        If slopes differ, the subjects in whom the regressor varies most hold more of the variance.
        Within subjects, half of it is taken to come from that. Assuming none, the 95% interval
        missed in up to 7% of simulated studies, and assuming all it was needlessly wide.
        """
        own = (self._weights * self.fitted).sum(axis=1)
        covariance = np.diag(own) - self.fitted @ self.fitted.T
        if not np.isclose(np.trace(covariance), 1, atol=1e-6):
            return 0
        if self.level.is_within:
            loadings = np.diag(self.fitted[:, -1]) - self.fitted @ self._leverages[:, -1].T
            covariance += loadings @ loadings.T / max((loadings**2).sum(), ROUNDING)
        return float(np.trace(covariance) ** 2 / (covariance**2).sum())


@dataclass(frozen=True, eq=False)
class Slope:
    """A fitted slope. Its `standard_error` is NaN if the subjects agree on it exactly.

    `contributions` are each subject's shares of the coefficients, after the null model's fit.
    `scores` are their shares of the slope, with the weights of CR2.
    """

    regressor: Regressor
    estimate: float
    standard_error: float
    contributions: Floats
    scores: Floats

    @property
    def p(self) -> float:
        """The two-sided p-value of the t test."""
        t = abs(self.estimate) / self.standard_error
        return float(2 * special.stdtr(self.regressor.df, -t))

    def interval(self, confidence: float) -> tuple[float, float]:
        margin = special.stdtrit(self.regressor.df, (1 + confidence) / 2) * self.standard_error
        return self.estimate - margin, self.estimate + margin

    def flipped(self, signs: Floats) -> Floats:
        """Return |t| for each row of `signs`, as a normal deviate (Wallace 1959).

        On that scale, a slope with few degrees of freedom does not dominate a family's maximum.
        """
        signs, df = signs[:, self.regressor.level.clusters], self.regressor.df
        totals = signs @ self.contributions
        residuals = signs * self.scores - totals @ self.regressor.fitted.T
        squared_t = totals[:, -1] ** 2 / np.maximum((residuals**2).sum(axis=1), ROUNDING**2)
        return np.sqrt(df * np.log1p(squared_t / df)) * (8 * df + 1) / (8 * df + 3)


def slope_tests(slopes: Sequence[Slope], resamples: int, rng: Generator) -> Floats:
    """Return the slopes' p-values as two rows: uncorrected, and corrected as one family.

    All share the same sign flips, which are enumerated if they are few. No p is below that of the
    t test, so a significant slope's interval excludes zero.
    """
    if not slopes:
        return np.empty((2, 0))
    subjects = 1 + max(int(slope.regressor.level.clusters.max()) for slope in slopes)
    if 2**subjects <= FEW_PERMUTATIONS:
        resamples = max(resamples, FEW_PERMUTATIONS)

    def statistics(signs: Floats) -> Floats:
        return np.column_stack([slope.flipped(signs) for slope in slopes])

    observed = statistics(np.ones((1, subjects)))[0]
    flipped = map(statistics, sign_flips(subjects, resamples, rng))
    p_values = permutation_p_values(observed, flipped, step_down=True)
    return np.maximum(p_values, [slope.p for slope in slopes])
