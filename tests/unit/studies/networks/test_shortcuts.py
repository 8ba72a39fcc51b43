"""The fast paths of the networks protocols, against the libraries whose results they reproduce."""

import warnings

import numpy as np
import pytest
from scipy import signal, stats
from scipy.spatial.distance import cdist
from sklearn.linear_model import lars_path
from sklearn.manifold import MDS
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

from eeginfo.studies.networks import embedding
from eeginfo.studies.networks.classification import Fold, Protocols, best_count_index, predict
from eeginfo.studies.networks.feature_selection import lars_coefficients, select_features
from eeginfo.studies.networks.separation import metric_mds

rng = np.random.default_rng


@pytest.mark.parametrize("kind", ["independent", "correlated", "copies", "shares"])
@pytest.mark.parametrize("shape", [(3, 8), (8, 70), (40, 6), (50, 120)])
def test_lars_takes_the_steps_of_scikit_learn(kind, shape):
    for seed in range(10):
        x = rng(seed).normal(size=shape)
        if kind == "correlated":
            x = x.cumsum(axis=1)
        elif kind == "copies":
            x[:, 1::2] = -x[:, ::2]
        elif kind == "shares":
            x[:, 2] = -x[:, 0] - x[:, 1]
        x, y = stats.zscore(x), stats.zscore(np.arange(shape[0]) % 2)
        most = min(shape[0] - 1, shape[1])
        with warnings.catch_warnings(action="ignore"):
            expected = lars_path(x, y, method="lar", max_iter=2 * most)[2].T
        path = lars_coefficients(x, y, most)
        assert len(path) == len(expected) or np.count_nonzero(path[-1]) == most
        expected = expected[: len(path)]
        np.testing.assert_array_equal(path != 0, expected != 0)
        np.testing.assert_allclose(path, expected, atol=1e-6 * np.abs(expected).max())


@pytest.mark.parametrize("classes", [[0, 1], [0, 1, 2, 3], [1, 3]])
@pytest.mark.parametrize("tied", [False, True])
def test_classifiers_predict_as_scikit_learn(classes, tied):
    for features in (1, 3, 20):
        x = rng(features).normal(size=(120, features))
        x_train, x_test = np.split(x.round() if tied else x, [24])
        labels = rng(0).permutation(np.resize(classes, 24))
        for name, model in {
            "knn": KNeighborsClassifier(algorithm="kd_tree"),
            "linear_svm": SVC(kernel="linear"),
            "rbf_svm": SVC(),
        }.items():
            predicted = predict(name, x_train, labels, x_test, 5)
            np.testing.assert_array_equal(predicted, model.fit(x_train, labels).predict(x_test))


@pytest.mark.parametrize("seed", range(6))
def test_abandoning_counts_early_finds_the_best_count_of_a_full_search(seed):
    everyone = np.arange(18)
    labels, counts = everyone % 3, list(range(1, 13))
    x = rng(seed).normal(size=(18, 12)) + seed / 2 * np.eye(3, 12)[labels]
    protocols = Protocols(x, labels, ["knn"], 12, 5)
    folds = [Fold(protocols, np.delete(everyone, i), everyone[[i]], counts, seed) for i in everyone]
    errors = [sum(fold.errors("knn", choice) for fold in folds) for choice in range(12)]
    assert best_count_index(folds, "knn") == np.argmin(errors)


def test_the_sorted_search_finds_the_neighbours_of_brute_force_in_a_long_rhythm():
    x = signal.lfilter([1], [1, -1.85, 0.95], rng(0).normal(size=3000))
    times, queries = np.arange(28, 2999), np.linspace(28, 2998, 256).astype(int)
    errors = embedding.prediction_errors(x[:, None], [2, 5], [1, 7], period=20)
    for (row, column), error in np.ndenumerate(errors):
        lags = [1, 7][column] * np.arange([2, 5][row])
        distances = cdist(x[queries[:, None] - lags], x[times[:, None] - lags], "chebyshev")
        distances[np.abs(queries[:, None] - times) <= 28] = np.inf
        predicted = x[times[distances.argsort(axis=1)[:, :4]] + 1].mean(axis=1)
        assert error == pytest.approx(((predicted - x[queries + 1]) ** 2).mean(), rel=1e-12)


def test_mds_equals_scikit_learn_from_the_same_start():
    points = rng(0).normal(size=(20, 6))
    distances = cdist(points, points)
    axes, lengths, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    scaling = MDS(3, metric="precomputed", init="random", n_init=1, max_iter=1000, eps=1e-9)
    expected = scaling.fit_transform(distances, init=(axes * lengths)[:, :3])
    np.testing.assert_allclose(np.abs(metric_mds(distances)[0]), np.abs(expected), atol=1e-9)


def test_rounding_error_in_dependent_features_does_not_change_the_selection():
    shares = rng(0).dirichlet(np.ones(3), size=(60, 12)).reshape(60, -1)
    y, counts = stats.zscore(np.arange(60) % 2)[:, None] / np.sqrt(60), list(range(1, 37))
    nudged = shares * (1 + 2e-16 * rng(1).choice([-1, 1], shares.shape))
    plain, after_nudge = (select_features(stats.zscore(x), y, counts) for x in (shares, nudged))
    assert list(map(list, plain)) == list(map(list, after_nudge))
    assert np.linalg.matrix_rank(stats.zscore(shares)[:, plain[-1]]) == len(plain[-1])
