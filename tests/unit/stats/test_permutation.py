"""The tests behind the verdicts, against brute force and peers."""

from itertools import product

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from eeginfo.stats.adjusted import adjusted_effects
from eeginfo.stats.permutation import permutation_tests
from eeginfo.stats.regression import Regression


def regression_of(values, first=None, covariates=None):
    rows = np.arange(len(values))
    covariates = np.empty((len(values), 0)) if covariates is None else covariates
    return Regression(rows, values, None if first is None else rows < first, covariates)


def p_of(*samples):
    return permutation_tests(samples, 20_000, np.random.default_rng(0))


def normal(*shape, mean=0):
    return np.random.default_rng(1).normal(mean, size=shape)


def test_differences_equal_a_step_down_over_every_sign_flip():
    values = normal(12, 3, mean=[1.5, 0.7, 0]) + normal(12, 1)
    ranks = stats.rankdata(abs(values), axis=0)
    scores = np.sign(values) * stats.norm.ppf(0.5 + ranks / 26)
    flipped = abs(np.array(list(product([1, -1], repeat=12))) @ scores)
    expected, largest_p, remaining = np.empty(3), 0, list(np.argsort(-flipped[0]))
    while remaining:
        largest_p = max(
            largest_p, np.mean(flipped[:, remaining].max(axis=1) >= flipped[0, remaining[0]] - 1e-9)
        )
        expected[remaining.pop(0)] = largest_p
    result = p_of(regression_of(values))
    np.testing.assert_allclose(result.p, (flipped >= flipped[0] - 1e-9).mean(axis=0))
    np.testing.assert_allclose(result.p_corrected, expected)


def test_groups_are_near_the_exact_van_der_waerden_test_and_no_more_liberal():
    values = normal(16, 1) + 1.0 * (np.arange(16) < 8)[:, None]
    scores = stats.norm.ppf(stats.rankdata(values) / 17)
    exact = stats.permutation_test(
        (scores[:8], scores[8:]), lambda a, b, axis: a.sum(axis), n_resamples=np.inf
    )
    assert exact.pvalue - 0.005 < p_of(regression_of(values, 8)).p[0] < 1.5 * exact.pvalue


def test_few_pairs_equal_scipys_exact_t_test():
    values = normal(7, 1, mean=0.8)
    exact = stats.permutation_test(
        (values[:, 0],), np.mean, permutation_type="samples", n_resamples=np.inf
    )
    result = permutation_tests([regression_of(values)], 20, np.random.default_rng(0))
    assert result.p[0] == pytest.approx(exact.pvalue)


def test_few_subjects_in_groups_give_the_same_p_whatever_is_drawn():
    values = normal(10, 1) + 1.5 * (np.arange(10) < 5)[:, None]
    exact = stats.permutation_test(
        (values[:5, 0], values[5:, 0]), lambda a, b, axis: a.sum(axis), n_resamples=np.inf
    )
    (p,) = {
        permutation_tests([regression_of(values, 5)], 50, np.random.default_rng(seed)).p[0]
        for seed in range(3)
    }
    assert exact.pvalue - 1e-9 <= p < 1.5 * exact.pvalue


def test_a_huge_effect_in_seven_pairs_outlasts_a_large_family():
    values = normal(7, 30, mean=[5] + [0] * 29)
    assert p_of(regression_of(values)).p_corrected[0] == 2 / 2**7


@pytest.mark.parametrize(
    ("subjects", "first"), [(12, None), (16, None), (26, None), (16, 8), (20, 10), (30, 15)]
)
def test_a_huge_effect_outlasts_thousands_of_tests_at_any_size(subjects, first):
    values = normal(subjects, 2000)
    values[:first, 0] += 100
    regressions, rng = [regression_of(values, first)], np.random.default_rng(0)
    assert permutation_tests(regressions, 999, rng, many_tests=True).p_corrected[0] <= 0.005


def test_small_groups_among_many_tests_have_the_smaller_groups_degrees_of_freedom():
    values = normal(24, 100)
    values[:6, 0] += 4
    regressions, rng = [regression_of(values, 6)], np.random.default_rng(0)
    t = stats.ttest_ind(values[:6, 0], values[6:, 0], equal_var=False).statistic
    result = permutation_tests(regressions, 9999, rng, many_tests=True)
    assert result.p_corrected[0] == pytest.approx(100 * 2 * stats.t.sf(t, 5))


def test_a_huge_effect_in_a_subgroup_outlasts_the_tests_of_everyone():
    values = normal(40, 30)
    subgroup = values[:10] + np.eye(1, 30) * 4
    assert p_of(regression_of(subgroup), regression_of(values)).p_corrected[0] < 0.01


def test_a_comparison_that_cannot_pass_costs_the_others_nothing():
    large = regression_of(normal(30, 1, mean=0.7))
    together = p_of(large, regression_of(normal(5, 1, mean=50)))
    assert together.p_corrected[0] == p_of(large).p[0] < 0.05


def test_five_pairs_never_pass_beside_a_larger_comparison():
    family = [regression_of(normal(5, 1, mean=9)), regression_of(normal(30, 1))]
    for seed in range(30):
        assert permutation_tests(family, 100, np.random.default_rng(seed)).p[0] >= 2 / 2**5


@pytest.mark.parametrize("mean", [0, 0.6, -5])
def test_the_interval_of_pairs_inverts_the_noncentral_t(mean):
    values = normal(9, 1, mean=mean)
    test = stats.ttest_1samp(values[:, 0], 0)
    effects = adjusted_effects(regression_of(values))
    limits = np.concatenate(effects.interval(0.9))
    np.testing.assert_allclose(stats.nct.cdf(test.statistic, 8, 3 * limits), [0.95, 0.05], 1e-5)
    assert effects.p[0] == pytest.approx(test.pvalue)


def test_the_interval_of_a_huge_effect_follows_the_uncertainty_of_the_sd():
    effects = adjusted_effects(regression_of(normal(9, 1, mean=1e6)))
    expected = effects.estimate * np.sqrt(stats.chi2.ppf([0.025, 0.975], 8) / 8)
    np.testing.assert_allclose(np.concatenate(effects.interval(0.95)), expected, rtol=0.01)


def test_two_groups_have_welchs_degrees_of_freedom_for_equal_variances():
    welch = (1 / 4 + 1 / 12) ** 2 / (1 / (4**2 * 3) + 1 / (12**2 * 11))
    assert adjusted_effects(regression_of(normal(16, 1), 4)).df[0] == pytest.approx(welch)


def test_copies_of_a_test_cost_nothing_and_other_tests_do():
    column = normal(20, 1, mean=0.6)
    copies = p_of(regression_of(np.hstack([column, 2 * column])), regression_of(-column))
    np.testing.assert_allclose(copies.p_corrected, p_of(regression_of(column)).p[0])
    others = np.random.default_rng(2).normal(size=(20, 3))
    assert p_of(regression_of(column), regression_of(others)).p_corrected[0] > 2 * copies.p[0]


def test_what_a_covariate_adds_to_the_values_changes_no_test():
    values, year = normal(30, 2), 1990 + np.arange(30.0)[:, None] % 17
    plain, moved = (p_of(regression_of(values + slope * year, 12, year)) for slope in (0, 5))
    np.testing.assert_allclose(plain.p_corrected, moved.p_corrected)


def test_a_missing_value_leaves_out_its_subject_from_its_column_alone():
    values = normal(20, 3, mean=0.5)
    whole = p_of(regression_of(values)).statistic
    values[-1, 0], values[1:, 2] = np.nan, np.nan
    expected = [p_of(regression_of(values[:-1, :1])).statistic[0], whole[1], np.nan]
    np.testing.assert_allclose(p_of(regression_of(values)).statistic, expected)


def test_an_adjusted_effect_equals_statsmodels():
    is_first, age = np.arange(30) < 12, np.linspace(20, 60, 30)
    y = normal(30) * (1 + is_first) + 0.1 * age
    fit = sm.OLS(y, np.column_stack([is_first, np.ones(30), age])).fit(cov_type="HC2")
    pooled = np.sqrt((11 * y[:12].var(ddof=1) + 17 * y[12:].var(ddof=1)) / 28)
    unit = pooled / (1 - 3 / (4 * 28 - 1))
    result = adjusted_effects(regression_of(y[:, None], 12, age[:, None]))
    np.testing.assert_allclose(
        [*result.estimate, *result.standard_error], [fit.params[0], fit.bse[0]] / unit
    )


@pytest.mark.parametrize("mean", [-0.3, 0, 0.9])
def test_equivalence_of_pairs_is_two_one_sided_tests_of_d(mean):
    values = normal(25, 1, mean=mean)
    t, bound = stats.ttest_1samp(values[:, 0], 0).statistic, 0.5 * np.sqrt(25)
    expected = max(stats.nct.cdf(t, 24, bound), stats.nct.sf(t, 24, -bound))
    assert adjusted_effects(regression_of(values)).equivalence_p(0.5)[0] == pytest.approx(expected)
