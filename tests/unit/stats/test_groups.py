"""The test and the effect size of two groups, against SciPy."""

import numpy as np
import pytest
from scipy import stats

from eeginfo.stats.effects import estimate_group_effect
from eeginfo.stats.groups import group_test


def test_large_groups_with_ties_get_brunner_and_munzels_p():
    a, b = np.split(np.random.default_rng(0).poisson(3, 75).astype(float), [30])
    assert group_test(a + 1, b).p == pytest.approx(stats.brunnermunzel(a + 1, b).pvalue)


def test_a_very_small_group_sets_the_degrees_of_freedom():
    a, b = np.array([0.0, 1, 2, 5]), np.linspace(0, 9, 30)
    t = min(abs(stats.brunnermunzel(a, b)[0]), abs(stats.ttest_ind(a, b, equal_var=False)[0]))
    assert group_test(a, b).p == pytest.approx(2 * stats.t.sf(t, 3))


def test_groups_without_overlap_get_the_p_of_all_relabellings():
    assert group_test(np.array([0, 0.1, 0.2]), np.array([9, 9.1, 9.2])).p == 2 / 20


def test_the_interval_of_g_is_scipys():
    rng = np.random.default_rng(0)
    a, b = rng.exponential(2, 15), rng.normal(size=25)

    def g(a, b, axis):
        factor = np.sqrt(1 / 15 + 1 / 25) * (1 - 3 / (4 * 38 - 1))
        return factor * stats.ttest_ind(a, b, axis=axis).statistic

    expected = stats.bootstrap((a, b), g, n_resamples=60_000, rng=rng).confidence_interval
    effect = estimate_group_effect(a, b, rng, 60_000)
    assert (effect.ci_low, effect.ci_high) == pytest.approx(tuple(expected), abs=0.02)
