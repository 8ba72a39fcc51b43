"""The slopes' standard errors and test, against their definitions with whole matrices."""

from itertools import product

import numpy as np
import pytest

from eeginfo.stats.slopes import Level, Regressor, slope_tests

SUBJECTS = np.repeat(np.arange(8), [2, 7, 3, 1, 5, 4, 9, 3])


def cr2_t(design, y):
    """Return the last coefficient and its CR2 standard error."""
    inverse = np.linalg.pinv(design)
    residual_maker = np.eye(len(y)) - design @ inverse
    residuals, variance = residual_maker @ y, 0
    for subject in np.unique(SUBJECTS):
        own = subject == SUBJECTS
        values, axes = np.linalg.eigh(residual_maker[np.ix_(own, own)])
        adjustment = axes / np.sqrt(np.where(values > 1e-9, values, np.inf)) @ axes.T
        variance += (inverse[-1, own] @ adjustment @ residuals[own]) ** 2
    return inverse[-1] @ y, np.sqrt(variance)


@pytest.mark.parametrize("seed", range(3))
def test_within_subjects_equals_refitting_with_an_intercept_for_each(seed):
    x, covariate, y = np.random.default_rng(seed).normal(size=(3, len(SUBJECTS)))
    y += 0.3 * x + SUBJECTS
    level = Level(SUBJECTS, is_within=True)
    slope = Regressor(level, x, level.basis(covariate[:, None])).slope(y)

    nuisance = np.column_stack([np.eye(8)[SUBJECTS], covariate])
    design = np.column_stack([nuisance, x])
    assert (slope.estimate, slope.standard_error) == pytest.approx(cr2_t(design, y))

    under_null = y - nuisance @ np.linalg.pinv(nuisance) @ y
    flips = np.array(list(product([1, -1], repeat=8)))
    t = np.abs([np.divide(*cr2_t(design, signs[SUBJECTS] * under_null)) for signs in flips])
    expected = max(np.mean(t >= t[0] * (1 - 1e-9)), slope.p)
    p, _ = slope_tests([slope], 100, np.random.default_rng(0))
    assert p == pytest.approx([expected])


def test_a_copy_of_a_test_costs_nothing_and_another_test_does():
    level = Level(np.arange(12), is_within=False)
    x, y, other = np.random.default_rng(0).normal(size=(3, 12))
    regressor = Regressor(level, x, level.basis(np.empty((12, 0))))

    def corrected(*outcomes):
        slopes = list(map(regressor.slope, outcomes))
        return slope_tests(slopes, 100, np.random.default_rng(0))[1].min()

    assert corrected(y, 2 * y) == pytest.approx(corrected(y))
    assert corrected(y, other) > min(corrected(y), corrected(other))
