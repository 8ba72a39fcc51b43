"""Type III tests in a linear model with a random intercept for each subject.

The intercept only weights the fit: the tests hold whatever the conditions' true covariance is.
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


def term_tests(values: Floats, terms: Sequence[Term], group_of: ArrayLike) -> list[FTest]:
    """Each term, given all the others. `values` is subjects x conditions, NaN where absent."""
    present = np.isfinite(values)
    subjects = present.any(axis=1)
    if subjects.sum() < MIN_SUBJECTS:
        return [FTest(note="too few subjects")] * len(terms)
    seen = values[present]
    if np.ptp(seen) <= PRECISION * np.abs(seen).max():
        return [FTest(note="the measure is constant")] * len(terms)
    blocks = [np.ones(1), *(term.columns for term in terms)]
    owner = np.repeat(np.arange(-1, len(terms)), [block.shape[-1] for block in blocks])
    blocks = [np.broadcast_to(block, (*values.shape, block.shape[-1])) for block in blocks]
    table = np.dstack([(values - seen.mean()) / seen.std(), *blocks])
    table = np.where(present[..., None], table, 0)[subjects]
    groups = np.asarray(group_of)[subjects]
    members = (np.unique(groups)[:, None] == groups).astype(float)
    try:
        return _tests(_decorrelated(table, present[subjects]), terms, owner, members)
    except np.linalg.LinAlgError:
        return [FTest(note="the fit did not converge")] * len(terms)


def _tests(table: Floats, terms: Sequence[Term], owner: ArrayLike, members: Floats) -> list[FTest]:
    """`table` holds the values, and then the columns. `owner` is each column's term."""
    cells, rows = table.shape[:2], table.reshape(-1, table.shape[2])
    basis, lengths, axes = np.linalg.svd(rows[:, 1:], full_matrices=False)
    kept = lengths > ROUNDING * lengths[0]
    basis, lengths, axes = basis[:, kept], lengths[kept], axes[kept]
    if len(lengths) >= rows.any(axis=1).sum():
        return [FTest(note="too few subjects for this many terms")] * len(terms)
    fit = OLS(rows[:, 0], basis, hasconst=True).fit()
    if np.abs(fit.resid).max() < ROUNDING:
        return [FTest(note="the model fits the values perfectly")] * len(terms)
    sandwich = Sandwich(basis.reshape(*cells, -1), fit.params, fit.resid.reshape(cells), members)
    # Which columns can stand in for which, without changing the fit.
    aliased = np.abs(np.eye(axes.shape[1]) - axes.T @ axes) > ROUNDING
    owned = [np.equal(owner, index) for index in range(len(terms))]
    tests = []
    for term, own in zip(terms, owned, strict=True):
        if own.any() and not aliased[own].any():
            tests.append(sandwich.test(axes[:, own] / lengths[:, None]))
            continue
        twins = [
            other.name
            for other, theirs in zip(terms, owned, strict=True)
            if other is not term and aliased[own][:, theirs].any()
        ]
        cause = f"cannot be told apart from {' and '.join(twins)}" if twins else "is constant"
        tests.append(FTest(note=f"{term.name} {cause}"))
    return tests


def _decorrelated(table: Floats, present: ArrayLike) -> Floats:
    """Takes out as much of each subject's mean as makes least squares generalised."""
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
    basis, lengths, _ = np.linalg.svd(rows[:, 1:], full_matrices=False)
    basis = basis[:, lengths > ROUNDING]
    residuals, df = rows[:, 0] - basis @ (rows[:, 0] @ basis), cells - basis.shape[1]
    return float(residuals @ residuals / df) if df > 0 else np.nan
