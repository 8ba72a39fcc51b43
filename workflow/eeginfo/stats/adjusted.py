"""Covariate-adjusted effect sizes, with their intervals and a test of equivalence."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from eeginfo.arrays import Floats
from eeginfo.stats.groups import pooled_sd
from eeginfo.stats.regression import ROUNDING, Regression, residualise

# SciPy's inverse of the noncentral t takes minutes for a huge t. Its limits are then proportional.
LARGEST_INVERTED_T = 50


@dataclass(frozen=True)
class AdjustedEffects:
    """The least-squares effect in each column, in SDs of the unadjusted values.

    `standard_error` (HC2), `ordinary_error` (for equal variances) and `residual_sd` have the same
    unit, and all include the `hedges_correction`. `df` is that of Bell and McCaffrey (2002), and
    `cautious_df` that of the smaller group. `n_first` and `n_second` count the subjects who have
    the value and all covariates.
    """

    estimate: Floats
    standard_error: Floats
    ordinary_error: Floats
    residual_sd: Floats
    hedges_correction: Floats
    df: Floats
    cautious_df: Floats
    n_first: Floats
    n_second: Floats

    def interval(self, confidence: float) -> tuple[Floats, Floats]:
        """Return the limits of the noncentral t interval, which allows for the SD's uncertainty.

        It excludes zero exactly when the t test is significant (Steiger and Fouladi 1997).
        """
        t = self.estimate / self.standard_error
        unit = self.standard_error / self.hedges_correction
        low = _noncentrality(t, self.df, (1 + confidence) / 2)
        high = _noncentrality(t, self.df, (1 - confidence) / 2)
        return low * unit, high * unit

    @property
    def p(self) -> Floats:
        """The two-sided p-value of the t test."""
        return 2 * special.stdtr(self.df, -np.abs(self.estimate) / self.standard_error)

    def detectable(self, level: Floats, power: float) -> Floats:
        """Return the true effect that a two-sided t test at `level` would find with this power."""
        # Inverting is slow, and most columns share their degrees of freedom and level.
        (df, level), columns = np.unique(
            np.broadcast_arrays(self.df, level), axis=1, return_inverse=True
        )
        critical = special.stdtrit(df, 1 - level / 2)
        noncentrality = _noncentrality(critical, df, 1 - power)[columns.ravel()]
        return noncentrality * self.ordinary_error / self.hedges_correction

    def equivalence_p(self, smallest_effect: float) -> Floats:
        """Return the p-value of two one-sided tests (TOST) against ± `smallest_effect`.

        The bound is in residual SDs, which is stricter than in unadjusted ones.
        """
        t = np.abs(self.estimate) / self.standard_error
        noncentrality = smallest_effect * self.residual_sd / self.standard_error
        return special.nctdtr(self.cautious_df, noncentrality, t)


def _noncentrality(t: Floats, df: Floats, probability: float) -> Floats:
    """Return the noncentrality at which `t` is this quantile of the noncentral t distribution."""
    excess = np.maximum(np.abs(t) / LARGEST_INVERTED_T, 1)
    return excess * special.nctdtrinc(df, probability, t / excess)


def adjusted_effects(regression: Regression) -> AdjustedEffects:
    """Fit each column on its complete cases, with HC2 standard errors.

    Without covariates, the estimate is Cohen's d_z or Hedges' g.
    """
    fits = np.full((7, regression.values.shape[1]), np.nan)
    sizes = np.empty((2, regression.values.shape[1]))
    for complete, columns in regression.complete_cases():
        sizes[:, columns] = np.array(complete.sizes)[:, None]
        if complete.is_testable():
            fits[:, columns] = _fit(complete)
    return AdjustedEffects(*fits, *sizes)


def _fit(regression: Regression) -> Floats:
    """Return the fields of `AdjustedEffects` as rows, without the sizes."""
    values, is_first = regression.values, regression.is_first
    hedges_correction = 1.0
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
    orthonormal = np.column_stack([basis, regressor / np.linalg.norm(regressor)])
    fields = np.broadcast_arrays(
        estimate,
        np.where(error > ROUNDING, error, np.nan),
        residual_sd * np.linalg.norm(weights),
        residual_sd,
        hedges_correction,
        _satterthwaite_df(weights**2 / one_minus_leverage, orthonormal),
        # The smaller group may hold most of the variance.
        min(residual_df, min(regression.sizes) - 1),
    )
    return np.array(fields)


def _satterthwaite_df(weights: Floats, design: Floats) -> float:
    """Return the degrees of freedom of a weighted sum of squared residuals, for equal variances.

    They are tr(WM)² / tr(WMWM), where M projects off the orthonormal columns of `design`.
    """
    leverage = (design**2).sum(axis=1)
    # A subject who is alone in a category has no residual, and so adds nothing.
    weights = np.where(1 - leverage > ROUNDING**0.5, weights, 0)
    trace = weights @ (1 - leverage)
    trace_of_square = weights**2 @ (1 - 2 * leverage) + (((design.T * weights) @ design) ** 2).sum()
    return float(max(1, trace**2 / trace_of_square)) if trace_of_square > 0 else np.nan
