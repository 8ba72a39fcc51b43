"""The cross-validated AUC and the test of its gain, against scikit-learn and statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from sklearn.linear_model import Ridge, RidgeClassifier
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eeginfo.stats.prediction import draw_folds, group_auc, paired_auc
from eeginfo.stats.prediction_information import information_p


def test_folds_are_even_and_each_holds_one_of_the_smaller_side():
    rng = np.random.default_rng(0)
    for smaller_side, sizes in [(23, [3] * 3 + [2] * 7), (5, [5] * 3 + [4] * 2)]:
        folds = draw_folds(23, smaller_side, rng)
        assert [np.bincount(repeat).tolist() for repeat in folds] == [sizes] * 20
        assert len(np.unique(folds, axis=0)) == 20


def test_the_auc_of_groups_is_that_of_scikit_learn_within_folds():
    rng = np.random.default_rng(0)
    labels = np.repeat([1, 0], [7, 16])
    features = (rng.normal(size=(23, 4)) + 0.4 * labels[:, None]) * [1, 10, 1e-3, 0] + 5
    folds = np.hstack([draw_folds(7, 7, rng), draw_folds(16, 7, rng)])[:3]
    aucs, pairs = [], []
    for held in (repeat == fold for repeat in folds for fold in range(7)):
        model = make_pipeline(StandardScaler(), RidgeClassifier(alpha=1))
        model.fit(features[~held], labels[~held])
        aucs.append(roc_auc_score(labels[held], model.decision_function(features[held])))
        pairs.append(np.bincount(labels[held]).prod())
    actual = group_auc(features[:7], features[7:], folds[:, :7], folds[:, 7:])
    assert actual == pytest.approx(np.average(aucs, weights=pairs), abs=1e-12)


def test_the_paired_auc_is_that_of_scikit_learns_ridge_on_differences():
    rng = np.random.default_rng(0)
    differences = rng.normal(0.3, size=(15, 4)) * [1, 10, 1e-3, 1]
    folds, right = draw_folds(15, 15, rng)[:3], []
    for held in (repeat == fold for repeat in folds for fold in range(10)):
        scaled = differences / np.sqrt(np.mean(differences[~held] ** 2, axis=0))
        model = Ridge(alpha=1, fit_intercept=False).fit(scaled[~held], np.ones(sum(~held)))
        right += list(model.predict(scaled[held]) > 0)
    assert paired_auc(differences, folds) == pytest.approx(np.mean(right), abs=1e-12)


def hc3_p(measure, label, others):
    """With Bell and McCaffrey's degrees of freedom, from the matrices of their definition."""
    x = np.column_stack([label, others])
    t = sm.OLS(measure, x).fit(cov_type="HC3").tvalues[0]
    rest = np.eye(len(x)) - x @ np.linalg.pinv(x)
    g = rest * np.linalg.pinv(x)[0] / np.diag(rest)
    roots = np.linalg.eigvalsh(g.T @ g)
    return 2 * stats.t.sf(abs(t), roots.sum() ** 2 / (roots**2).sum())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("paired", [True, False])
def test_p_is_the_larger_of_two_hc3_tests_of_statsmodels(paired, seed):
    rng = np.random.default_rng(seed)
    bands, nonlinear = rng.normal(size=(2, 25, 4))
    label = np.ones(25) if paired else np.repeat([1.0, -1.0], [8, 17])
    bands = bands if paired else sm.add_constant(bands)
    measure = 0.4 * label + 0.3 * nonlinear[:, 2] + rng.normal(size=25)
    extended, left = bands, list(nonlinear.T)
    for _ in range(2):
        misses = [sm.OLS(measure, np.column_stack([label, extended, c])).fit().ssr for c in left]
        extended = np.column_stack([extended, left.pop(np.argmin(misses))])
    expected = max(hc3_p(measure, label, others) for others in (bands, extended))
    assert information_p(measure, label, bands, nonlinear) == pytest.approx(expected, rel=1e-9)
