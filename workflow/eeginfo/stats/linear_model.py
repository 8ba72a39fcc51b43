"""Type III tests in a linear model with a random intercept for each subject.

The random intercept only sets the weights of the least-squares fit. The tests use the CR2
covariance with subjects as clusters (Bell and McCaffrey 2002), and so hold whatever the true
covariance between conditions is. Each is the approximate Hotelling test of Pustejovsky and Tipton
(2018).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from statsmodels.regression.linear_model import OLS

from eeginfo.arrays import Floats
from eeginfo.stats.coding import Term
from eeginfo.stats.regression import PRECISION

# Values and columns have unit scale, so anything smaller is rounding error.
ROUNDING = 1e-8
MIN_SUBJECTS = 3
MAX_CORRELATION = 0.9999


@dataclass(frozen=True)
class FTest:
    """The result of an F test. If none was possible, `note` says why."""

    statistic: float = np.nan
    p: float = np.nan
    df_num: float = np.nan
    df_den: float = np.nan
    note: str = ""


def term_tests(values: Floats, terms: Sequence[Term], group_codes: ArrayLike) -> list[FTest]:
    """Test each term given all the others. `values` is subjects x conditions, NaN where absent."""
    present = np.isfinite(values)
    subjects = present.any(axis=1)
    if subjects.sum() < MIN_SUBJECTS:
        return [FTest(note="too few subjects")] * len(terms)
    observed = values[present]
    if np.ptp(observed) <= PRECISION * np.abs(observed).max():
        return [FTest(note="the measure is constant")] * len(terms)
    blocks = [np.ones(1), *(term.columns for term in terms)]
    term_of_column = np.repeat(np.arange(-1, len(terms)), [block.shape[-1] for block in blocks])
    blocks = [np.broadcast_to(block, (*values.shape, block.shape[-1])) for block in blocks]
    table = np.dstack([(values - observed.mean()) / observed.std(), *blocks])
    table = np.where(present[..., None], table, 0)[subjects]
    groups = np.asarray(group_codes)[subjects]
    members = (np.unique(groups)[:, None] == groups).astype(float)
    try:
        table = _decorrelated(table, present[subjects])
        return _fit_and_test(table, terms, term_of_column, members)
    except np.linalg.LinAlgError:
        return [FTest(note="the fit did not converge")] * len(terms)


def _fit_and_test(
    table: Floats, terms: Sequence[Term], term_of_column: ArrayLike, members: Floats
) -> list[FTest]:
    """Fit by least squares and test each term.

    `table` is subjects x conditions x (the outcome, then the regressors). `term_of_column` has the
    index of each regressor's term, with -1 for the intercept. `members` is groups x subjects.
    """
    cells = table.shape[:2]
    rows = table.reshape(-1, table.shape[2])
    basis, singular_values, axes = np.linalg.svd(rows[:, 1:], full_matrices=False)
    kept = singular_values > ROUNDING * singular_values[0]
    basis, singular_values, axes = basis[:, kept], singular_values[kept], axes[kept]
    if len(singular_values) >= rows.any(axis=1).sum():
        return [FTest(note="too few subjects for this many terms")] * len(terms)
    fit = OLS(rows[:, 0], basis, hasconst=True).fit()
    if np.abs(fit.resid).max() < ROUNDING:
        return [FTest(note="the model fits the values perfectly")] * len(terms)
    sandwich = Sandwich(basis.reshape(*cells, -1), fit.params, fit.resid.reshape(cells), members)
    # Two regressors are aliased if a vector of the null space involves both.
    aliased = np.abs(np.eye(axes.shape[1]) - axes.T @ axes) > ROUNDING
    term_columns = [np.equal(term_of_column, index) for index in range(len(terms))]
    tests = []
    for term, columns in zip(terms, term_columns, strict=True):
        if columns.any() and not aliased[columns].any():
            tests.append(sandwich.test(axes[:, columns] / singular_values[:, None]))
            continue
        collinear = [
            rival.name
            for rival, rival_columns in zip(terms, term_columns, strict=True)
            if rival is not term and aliased[columns][:, rival_columns].any()
        ]
        cause = "is constant"
        if collinear:
            cause = f"cannot be told apart from {' and '.join(collinear)}"
        tests.append(FTest(note=f"{term.name} {cause}"))
    return tests


def _decorrelated(table: Floats, present: ArrayLike) -> Floats:
    """Subtract the share of each subject's mean that turns ordinary least squares into GLS."""
    mask = np.asarray(present, dtype=float)[..., None]
    counts = mask.sum(axis=1, keepdims=True)
    means = mask * table.sum(axis=1, keepdims=True) / counts
    total = _residual_variance(table, counts.sum())
    within = _residual_variance(table - means, counts.sum() - len(table))
    if not within < total:
        return table
    correlation = min(1 - within / total, MAX_CORRELATION)
    kept = np.sqrt((1 - correlation) / (1 + (counts - 1) * correlation))
    decorrelated: Floats = table - (1 - kept) * means
    return decorrelated


def _residual_variance(table: Floats, cells: float) -> float:
    rows = table.reshape(-1, table.shape[2])
    basis, singular_values, _ = np.linalg.svd(rows[:, 1:], full_matrices=False)
    basis = basis[:, singular_values > ROUNDING]
    residuals = rows[:, 0] - basis @ (rows[:, 0] @ basis)
    df = cells - basis.shape[1]
    return float(residuals @ residuals / df) if df > 0 else np.nan


class Sandwich:
    """The CR2 covariance of one fit, from which contrasts of its coefficients are tested.

    `basis` is subjects x conditions x orthonormal regressors, and `residuals` subjects x
    conditions, both with zeros in absent cells. `members` is groups x subjects.
    """

    def __init__(self, basis: Floats, coefficients: Floats, residuals: Floats, members: Floats):
        self.basis, self.coefficients, self.residuals = basis, coefficients, residuals
        self.members = members
        # A subject's leverage shrinks their residuals, which CR2 undoes with (I - H)^(-1/2).
        eigenvalues, axes = np.linalg.eigh(np.eye(basis.shape[1]) - basis @ basis.mT)
        inflation = np.where(eigenvalues > ROUNDING, eigenvalues, np.inf) ** -0.5
        self.inflated = (axes * inflation[:, None]) @ axes.mT @ basis

    def test(self, contrast: Floats) -> FTest:
        """Test that the coefficients are zero along every column of `contrast`."""
        size = contrast.shape[1]
        contrast = np.linalg.qr(contrast).Q
        weights = self.inflated @ contrast
        fitted = self.basis.mT @ weights
        expected = weights.mT @ weights - fitted.mT @ fitted
        if not np.allclose(expected.sum(axis=0), np.eye(size), atol=1e-6):
            return FTest(note="part of the effect rests on a single subject")
        if len(weights) <= size:
            return FTest(note="too few subjects")
        scores = np.einsum("nk,nkq->nq", self.residuals, weights)
        whitened, singular_values, axes = np.linalg.svd(scores, full_matrices=False)
        if singular_values[-1] < ROUNDING:
            return FTest(note="the effect does not vary between subjects")
        observed = whitened[:, :, None] * whitened[:, None]
        df = self._degrees_of_freedom(fitted, expected, observed)
        df_den = df - size + 1
        if df_den < 1 - ROUNDING:
            return FTest(note="too few subjects")
        wald = np.sum((axes @ (self.coefficients @ contrast) / singular_values) ** 2)
        statistic = float(wald * df_den / (df * size))
        return FTest(statistic, float(special.fdtrc(size, df_den, statistic)), size, df_den)

    def _degrees_of_freedom(self, fitted: Floats, expected: Floats, observed: Floats) -> float:
        """Return the smaller of the degrees of freedom for equal and for unequal group variances.

        The first are too many if a small group has the largest variance. The second, as in Welch's
        test, are too many if a small group's variance is underestimated by chance.
        """
        subjects, _, size = fitted.shape
        flat = fitted.reshape(subjects, -1)
        # Each subject's share in the variance of the estimated covariance. Going through the fourth
        # moments avoids a matrix of all pairs of subjects.
        fourfold = (flat.T @ flat).reshape(2 * fitted.shape[1:])
        moments = (fourfold + fourfold.swapaxes(1, 3)).reshape(flat.shape[1], -1)
        all_pairs = np.sum(flat @ moments * flat, axis=1)
        noise = self.members @ (
            all_pairs - _wishart_variance(fitted.mT @ fitted) + _wishart_variance(expected)
        )
        assumed, estimated = (
            _wishart_variance(np.tensordot(self.members, a, 1)) for a in (expected, observed)
        )
        contributes = assumed > ROUNDING**2
        welch_noise = np.sum(noise[contributes] * estimated[contributes] / assumed[contributes])
        return float(size * (size + 1) / max(noise.sum(), welch_noise))


def _wishart_variance(matrices: Floats) -> Floats:
    """Return, for each scale matrix, the summed variance of a 1-df Wishart matrix's entries."""
    variance: Floats = np.sum(matrices**2, axis=(1, 2)) + np.trace(matrices, axis1=1, axis2=2) ** 2
    return variance
