"""Pool the effect sizes of independent cohorts, by statsmodels' meta-analysis."""

from dataclasses import dataclass

import numpy as np
from scipy import special
from statsmodels.stats.meta_analysis import combine_effects

from eeginfo.arrays import Floats
from eeginfo.stats.verdicts import LEVEL


@dataclass(frozen=True)
class PooledEffect:
    """Two means of the cohorts' effects, each with its 95% interval, and their heterogeneity.

    `estimate` is that of random effects: the mean over all cohorts like these. `fixed_estimate` is
    the weighted mean of these very cohorts, whether or not their true effects are equal.
    `weights` are the cohorts' shares of `estimate`, and `i_squared` lies between 0 and 1.
    """

    estimate: float
    ci_low: float
    ci_high: float
    p: float
    fixed_estimate: float
    fixed_ci_low: float
    fixed_ci_high: float
    fixed_p: float
    tau_squared: float
    i_squared: float
    q: float
    p_heterogeneity: float
    weights: Floats


def pool_effects(estimates: Floats, standard_errors: Floats) -> PooledEffect:
    """Pool two or more effects.

    The variance between cohorts is Paule and Mandel's, since statsmodels lets DerSimonian and
    Laird's be negative. It is barely known from a few cohorts, so the random-effects interval is
    Hartung and Knapp's, from t with one degree of freedom less than there are cohorts.
    """
    # Equal estimates have Q = 0, by which statsmodels divides.
    with np.errstate(divide="ignore", invalid="ignore"):
        fit = combine_effects(estimates, standard_errors**2, method_re="iterated")
    df = len(estimates) - 1
    # Cohorts that agree by chance would shrink Hartung and Knapp's error towards zero.
    error = max(fit.sd_eff_w_re_hksj, fit.sd_eff_w_re)
    margin = special.stdtrit(df, 1 - LEVEL / 2) * error
    fixed_margin = special.ndtri(1 - LEVEL / 2) * fit.sd_eff_w_fe
    q = max(float(fit.q), 0)
    return PooledEffect(
        estimate=fit.mean_effect_re,
        ci_low=fit.mean_effect_re - margin,
        ci_high=fit.mean_effect_re + margin,
        p=2 * special.stdtr(df, -abs(fit.mean_effect_re) / error),
        fixed_estimate=fit.mean_effect_fe,
        fixed_ci_low=fit.mean_effect_fe - fixed_margin,
        fixed_ci_high=fit.mean_effect_fe + fixed_margin,
        fixed_p=2 * special.ndtr(-abs(fit.mean_effect_fe) / fit.sd_eff_w_fe),
        tau_squared=float(fit.tau2),
        i_squared=1 - df / q if q > df else 0.0,
        q=q,
        p_heterogeneity=special.chdtrc(df, q),
        weights=fit.weights_rel_re,
    )


def error_from_interval(low: Floats, high: Floats, confidence: float) -> Floats:
    """Return the standard error that an interval's width implies."""
    return (high - low) / (2 * special.ndtri((1 + confidence) / 2))


def error_from_sizes(
    estimate: Floats, n_first: Floats, n_second: Floats, is_paired: Floats
) -> Floats:
    """Return the large-sample standard error of Cohen's d_z, or else of Hedges' g."""
    with np.errstate(divide="ignore", invalid="ignore"):
        paired = (1 + estimate**2 / 2) / n_first
        groups = 1 / n_first + 1 / n_second + estimate**2 / (2 * (n_first + n_second))
    return np.sqrt(np.where(is_paired, paired, groups))
