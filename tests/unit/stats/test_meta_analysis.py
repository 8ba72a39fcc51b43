import numpy as np
import pytest
from scipy import optimize, stats

from eeginfo.stats.meta_analysis import error_from_sizes, pool_effects

ESTIMATES = np.array([0.1, 0.9, 0.4, 1.6])


def test_with_equal_errors_the_random_effects_are_a_t_test_of_the_cohorts():
    fit = pool_effects(ESTIMATES, np.full(4, 0.2))
    test = stats.ttest_1samp(ESTIMATES, 0)
    assert (fit.ci_low, fit.ci_high) == pytest.approx(test.confidence_interval(), rel=1e-4)
    assert fit.p == pytest.approx(test.pvalue, rel=1e-4)
    assert fit.tau_squared == pytest.approx(ESTIMATES.var(ddof=1) - 0.04, rel=1e-4)
    assert fit.i_squared == pytest.approx(1 - 0.04 / ESTIMATES.var(ddof=1))
    assert (fit.fixed_ci_low, fit.fixed_ci_high) == pytest.approx(
        stats.norm.interval(0.95, 0.75, 0.1)
    )


def test_unequal_errors_solve_paule_and_mandels_equation():
    errors = np.array([0.1, 0.3, 0.2, 0.5])

    def q(tau_squared):
        weights = 1 / (errors**2 + tau_squared)
        return weights @ (ESTIMATES - np.average(ESTIMATES, weights=weights)) ** 2

    tau_squared = optimize.brentq(lambda value: q(value) - 3, 0, 10)
    fit = pool_effects(ESTIMATES, errors)
    weights = 1 / (errors**2 + tau_squared)
    assert fit.estimate == pytest.approx(np.average(ESTIMATES, weights=weights), rel=1e-4)
    assert fit.fixed_estimate == pytest.approx(np.average(ESTIMATES, weights=errors**-2))
    assert fit.p_heterogeneity == pytest.approx(stats.chi2.sf(q(0), 3))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("second", [0.5, 0.51])
def test_cohorts_that_agree_have_no_negative_variance_and_no_vanishing_interval(second):
    fit = pool_effects(np.array([0.5, second]), np.full(2, 0.3))
    assert fit.tau_squared == fit.i_squared == 0
    assert fit.ci_high - fit.estimate == pytest.approx(stats.t.isf(0.025, 1) * 0.3 / 2**0.5)


def test_the_errors_from_sizes_are_those_of_simulated_effect_sizes():
    rng = np.random.default_rng(0)
    first, second = rng.normal(1, 1, (4000, 100)), rng.normal(0, 1, (4000, 50))
    d_z = first.mean(axis=1) / first.std(axis=1, ddof=1)
    pooled_sd = np.sqrt((100 * first.var(axis=1) + 50 * second.var(axis=1)) / 148)
    g = (first.mean(axis=1) - second.mean(axis=1)) / pooled_sd
    errors = error_from_sizes(np.ones(2), np.full(2, 100), np.array([100, 50]), np.array([1, 0]))
    assert errors == pytest.approx([d_z.std(), g.std()], rel=0.04)
