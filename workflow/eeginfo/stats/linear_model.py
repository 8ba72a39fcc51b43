"""Type III tests in a linear model with a random intercept for each subject.

The random intercept only sets the weights of the fit. The tests use a cluster-robust covariance,
and so hold whatever the true covariance between conditions is.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from statsmodels.regression.linear_model import OLS

from eeginfo.arrays import Floats
from eeginfo.stats.coding import Term
from eeginfo.stats.sandwich import ROUNDING, FTest, Sandwich

MIN_SUBJECTS = 3
MAX_CORRELATION = 0.9999
# Values that differ by less than this share of their size are equal.
PRECISION = 1e-12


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
