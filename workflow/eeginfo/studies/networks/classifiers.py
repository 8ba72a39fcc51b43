"""scikit-learn's default classifiers, without the checks that cost 20 times a small fit."""

from functools import cache

import numpy as np
from sklearn.svm import SVC

from eeginfo.arrays import Floats
from eeginfo.studies.networks.mcfs import Indices

# Squared distances this near to each other count as a tie.
TIED = 1e-9


def predict(
    classifier: str, known: Floats, labels: Indices, unknown: Floats, neighbours: int
) -> Indices:
    """The classes of the `unknown` subjects. Classes are numbered from 0, and some may lack."""
    if classifier == "knn":
        sizes = np.bincount(labels)
        # With more neighbours than this, the smallest group could never win a vote.
        return _vote(known, labels, unknown, min(neighbours, 2 * int(sizes[sizes > 0].min()) - 1))
    kernel = classifier.removesuffix("_svm")
    if libsvm_is_usable():
        return _libsvm(known, labels, unknown, kernel)
    return np.asarray(SVC(kernel=kernel).fit(known, labels).predict(unknown))


def _vote(known: Floats, labels: Indices, unknown: Floats, neighbours: int) -> Indices:
    distances = ((unknown[:, None] - known) ** 2).sum(axis=2)
    last = np.partition(distances, neighbours - 1, axis=1)[:, neighbours - 1, None]
    near = distances <= last * (1 + TIED)
    if np.count_nonzero(near) != neighbours * len(unknown):  # the tree's order settles a tie
        from sklearn.neighbors import KNeighborsClassifier

        model = KNeighborsClassifier(neighbours, algorithm="kd_tree")
        return np.asarray(model.fit(known, labels).predict(unknown))
    return np.asarray((near @ np.eye(labels.max() + 1)[labels]).argmax(axis=1))


def _libsvm(known: Floats, labels: Indices, unknown: Floats, kernel: str) -> Indices:
    """The two calls that SVC makes."""
    from sklearn.svm import _libsvm as libsvm

    known, unknown = np.ascontiguousarray(known), np.ascontiguousarray(unknown)
    present = np.bincount(labels) > 0
    numbers = (present.cumsum() - 1.0)[labels]
    variance = known.var() if kernel == "rbf" else 0
    gamma = 1 / (known.shape[1] * variance) if variance else 1.0
    libsvm.set_verbosity_wrap(0)
    model = libsvm.fit(known, numbers, kernel=kernel, gamma=gamma)
    found = libsvm.predict(unknown, *model[:7], kernel=kernel, gamma=gamma)
    return np.asarray(present.nonzero()[0][found.astype(np.intp)])


@cache
def libsvm_is_usable() -> bool:
    """The module is private, so a later scikit-learn may move or change it."""
    x, labels = np.random.default_rng(0).normal(size=(200, 3)), np.arange(30) % 3
    try:
        return all(
            np.array_equal(
                _libsvm(x[:30], labels, x, kernel),
                SVC(kernel=kernel).fit(x[:30], labels).predict(x),
            )
            for kernel in ("linear", "rbf")
        )
    except (ImportError, AttributeError, TypeError, ValueError, IndexError):
        return False
