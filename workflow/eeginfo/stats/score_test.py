"""The statistic of the permutation tests, for the data and for permutations of them.

It is the sum of the subjects' score contributions, divided by the root of the sum of their squares
(Hemerik, Goeman and Finos 2020), which allows unequal variances. The scores are normal scores of
the ranks, or in small samples the values.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtr
from scipy.stats import rankdata

from eeginfo.arrays import Floats
from eeginfo.stats.regression import ROUNDING, Regression, residualise, unit_scaled

# Columns are permuted in blocks of this many, which stay in the processor's cache.
BLOCK_COLUMNS = 256


@dataclass(frozen=True)
class ScoreTest:
    """The scores and the tested regressor, both residualised on the covariates' `basis`.

    `columns` are the positions of the scores' columns among all tests of the family. The
    `regression` has no columns left, to save memory.
    """

    regression: Regression
    basis: Floats
    regressor: Floats
    scores: Floats
    columns: NDArray[np.intp]
    is_ranked: bool

    @cached_property
    def observed(self) -> Floats:
        """The statistics of the unpermuted data, as one row."""
        return np.hstack(list(self.with_regressors(self.regressor[None])))

    def with_regressors(self, regressors: Floats) -> Iterator[Floats]:
        """Yield the statistics for permuted copies of the regressor, in blocks of columns."""
        regressors = residualise(regressors.T, self.basis).T
        weights = regressors**2
        for scores in self._blocks():
            yield _standardised(regressors @ scores, weights @ scores**2)

    def with_signs(self, signs: Floats) -> Iterator[Floats]:
        """Yield the statistics after flipping the scores' signs and residualising them again."""
        weights = self.regressor**2
        weighted = self.basis.T * weights
        # Expanding the squared residuals avoids an array of permutations x subjects x columns.
        # Each covariate then adds the product of two sums over the flipped scores.
        crossed = weighted @ self.basis @ self.basis.T - 2 * weighted
        factors = np.vstack([self.regressor, self.basis.T, crossed])
        flipped = (factors[:, None] * signs).reshape(-1, len(weights))
        covariates = len(crossed)
        for scores in self._blocks():
            sums = (flipped @ scores).reshape(len(factors), len(signs), -1)
            squares = np.einsum("ijk,ijk->jk", sums[1 : 1 + covariates], sums[1 + covariates :])
            squares += weights @ scores**2
            yield _standardised(sums[0], squares)

    def _blocks(self) -> Iterator[Floats]:
        for start in range(0, len(self.columns), BLOCK_COLUMNS):
            yield self.scores[:, start : start + BLOCK_COLUMNS]

    def welch_p(self, conservative: bool) -> Floats:
        """Return the p-values of Welch's t test, for two groups and any covariates.

        A `conservative` test has only the smaller group's degrees of freedom.
        """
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
        if conservative:
            df = np.minimum(df, min(self.regression.sizes) - 1)
        residual_df = len(weights) - self.basis.shape[1] - 1
        return 2 * stdtr(np.minimum(df, residual_df), -np.abs(estimate) / np.sqrt(variance))


def _standardised(sums: Floats, squares: Floats) -> Floats:
    """Divide the sums by the roots of the `squares`, which are overwritten."""
    squares[squares < ROUNDING**2] = ROUNDING**2
    return np.divide(sums, np.sqrt(squares, out=squares), out=squares)


def score_tests(regressions: Sequence[Regression], ranked_from: float) -> Iterator[ScoreTest]:
    """Yield a test of the varying columns, for each regression and pattern of missing values.

    One with fewer permutations than `ranked_from` takes the values as its scores.
    """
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
            is_ranked = complete.permutations >= ranked_from
            if is_ranked:
                scores = _normal_scores(residuals[:, varies], signed=complete.is_first is None)
            else:
                scores = unit_scaled(residuals[:, varies])
            positions = offset + np.array(columns)[varies]
            scores = residualise(scores, basis)
            # The step-down correction reads the columns in about this order, and so reads faster.
            order = np.argsort(
                np.abs(regressor @ scores) / np.sqrt(regressor**2 @ scores**2 + ROUNDING)
            )
            design = replace(complete, values=np.empty((len(scores), 0)))
            scores = np.asfortranarray(scores[:, order])
            yield ScoreTest(design, basis, regressor, scores, positions[order], is_ranked)
        offset += regression.values.shape[1]


def _normal_scores(values: Floats, signed: bool) -> Floats:
    """Return van der Waerden scores.

    Plain ranks have less power, and give too many false positives under unequal variances.
    """
    if signed:
        quantiles = rankdata(np.abs(values), axis=0) / (len(values) + 1)
        return np.sign(values) * ndtri((1 + quantiles) / 2)
    return ndtri(rankdata(values, axis=0) / (len(values) + 1))
