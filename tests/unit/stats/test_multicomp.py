"""Permutation p-values, against a count that takes one test at a time."""

import numpy as np
import pytest
from scipy import stats

from eeginfo.stats.multicomp import BLOCK_TESTS, as_z, from_z, permutation_p_values


@pytest.mark.parametrize("step_down", [True, False])
@pytest.mark.parametrize("sizes", [[40], [40, 22]])
def test_several_blocks_and_batches_equal_a_plain_count(step_down, sizes):
    rng, tests = np.random.default_rng(0), 2 * BLOCK_TESTS + 5
    statistics = rng.normal(size=(60, tests)).round(2)
    statistics[0, :20] = np.linspace(3, 4.5, 20)
    n = rng.choice(sizes, tests).astype(float)
    z = abs(as_z(statistics, n))
    expected, largest_p, order = np.empty(tests), 0, np.argsort(-z[0])
    for place, test in enumerate(order):
        largest = z[:, order[place if step_down else 0 :]].max(axis=1)
        expected[test] = largest_p = max(largest_p, np.mean(largest >= z[0, test] - 1e-10))
    p, corrected = permutation_p_values(statistics[0], np.split(statistics, [1, 25]), step_down, n)
    np.testing.assert_allclose(p, (abs(statistics) >= abs(statistics[0])).mean(axis=0))
    np.testing.assert_allclose(corrected, expected)
    assert len(set(corrected)) > 5


def test_a_statistic_that_is_zero_but_for_rounding_has_a_p_of_one():
    statistics = np.array([[7e-17], [0], [0], [1]])
    assert (permutation_p_values(statistics[0], [statistics], step_down=True) == 1).all()


@pytest.mark.parametrize("n", [10, 30, 130])
def test_a_z_value_is_within_wallaces_bounds_of_the_paired_t_test(n):
    statistic = from_z(3, np.array(n))
    t = statistic * np.sqrt((n - 1) / (n - statistic**2))
    assert 3 <= stats.norm.isf(stats.t.sf(t, n - 1)) <= 3 * np.sqrt((n - 1) / (n - 1.5))
    assert as_z(statistic, np.array(n)) == pytest.approx(3)
