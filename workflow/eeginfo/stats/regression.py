"""The outcomes and regressors of one comparison, and its complete cases."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats

# Values are scaled to at most 1, so anything smaller is rounding error.
ROUNDING = 1e-9
# Values that differ by less than this share of their size are equal.
PRECISION = 1e-12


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


def residualise(values: Floats, basis: Floats) -> Floats:
    """Return the residuals of `values` after regression on an orthonormal `basis`."""
    return values - basis @ (basis.T @ values)


def unit_scaled(values: Floats) -> Floats:
    """Divide each column by its largest magnitude. A column of zeros stays as it is."""
    largest = np.abs(values).max(axis=0)
    return values / np.where(largest > 0, largest, 1)
