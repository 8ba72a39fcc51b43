"""Covariate-adjusted effect sizes, with their intervals and a test of equivalence."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from eeginfo.arrays import Floats
from eeginfo.stats.groups import pooled_sd
from eeginfo.stats.permutation import ROUNDING, Regression, residualise


@dataclass(frozen=True)
class AdjustedEffects:
    """The least-squares effect in each column, in SDs of the unadjusted values.

    `standard_error` and `residual_sd` have the same unit. `n_first` and `n_second` count the
    subjects who have the value and all covariates.
    """

    estimate: Floats
    standard_error: Floats
    residual_sd: Floats
    df: Floats
    n_first: Floats
    n_second: Floats

    def interval(self, confidence: float) -> tuple[Floats, Floats]:
        """Return the limits of a t interval that includes the uncertainty of the SD."""
        error = np.sqrt(self.standard_error**2 + self.estimate**2 / (2 * self.df))
        margin = special.stdtrit(self.df, (1 + confidence) / 2) * error
        return self.estimate - margin, self.estimate + margin

    def equivalence_p(self, smallest_effect: float) -> Floats:
        """Return the p-value of two one-sided tests (TOST) against ± `smallest_effect`.

        The bound is in residual SDs, which is stricter than in unadjusted ones.
        """
        t = np.abs(self.estimate) / self.standard_error
        noncentrality = smallest_effect * self.residual_sd / self.standard_error
        return special.nctdtr(self.df, noncentrality, t)


def adjusted_effects(regression: Regression) -> AdjustedEffects:
    """Fit each column on its complete cases, with HC2 standard errors.

    Without covariates, the estimate is Cohen's d_z or Hedges' g.
    """
    fits = np.full((4, regression.values.shape[1]), np.nan)
    sizes = np.empty((2, regression.values.shape[1]))
    for complete, columns in regression.complete_cases():
        sizes[:, columns] = np.array(complete.sizes)[:, None]
        if complete.is_testable():
            fits[:, columns] = _fit(complete)
    return AdjustedEffects(*fits, *sizes)


def _fit(regression: Regression) -> Floats:
    """Return the rows estimate, standard error, residual SD and degrees of freedom."""
    values, is_first = regression.values, regression.is_first
    if is_first is None:
        unit = np.where(np.ptp(values, axis=0) > 0, values.std(axis=0, ddof=1), np.nan)
    else:
        hedges_correction = 1 - 3 / (4 * (len(values) - 2) - 1)
        unit = pooled_sd(values[is_first].T, values[~is_first].T) / hedges_correction

    basis, regressor = regression.design()
    weights = regressor / (regressor @ regressor)
    outcomes = residualise(values / unit, basis)
    estimate = weights @ outcomes
    residuals = outcomes - np.outer(regressor, estimate)

    one_minus_leverage = np.maximum(1 - (basis**2).sum(axis=1) - regressor * weights, ROUNDING)
    error = np.sqrt((weights**2 / one_minus_leverage) @ residuals**2)
    residual_df = len(values) - basis.shape[1] - 1
    residual_sd = np.sqrt((residuals**2).sum(axis=0) / residual_df)
    # The smaller group limits the degrees of freedom, since it may hold most of the variance.
    df = np.full(len(estimate), min(residual_df, min(regression.sizes) - 1))
    return np.array([estimate, np.where(error > ROUNDING, error, np.nan), residual_sd, df])
