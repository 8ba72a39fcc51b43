"""The k-NN and SVM classifiers, which predict as scikit-learn's defaults do.

Cross-validation fits them some 20,000 times to a few dozen subjects. At that size scikit-learn's
input checks cost more than the fit, so k-NN is computed here and the SVM skips what it can.
"""

import numpy as np
from sklearn import config_context
from sklearn.svm import SVC

from eeginfo.arrays import Floats
from eeginfo.studies.networks.feature_selection import Indices

# Squared distances that differ by less than this fraction count as tied.
TIE_TOLERANCE = 1e-9


def predict(
    classifier: str, x_train: Floats, labels: Indices, x_test: Floats, neighbours: int
) -> Indices:
    """Fit a classifier to `x_train` (subjects x features), and return the classes of `x_test`.

    Classes are numbered from 0. Some of them may be absent from `labels`.
    """
    if classifier == "knn":
        sizes = np.bincount(labels)
        # With more neighbours than this, the smallest group could never win a vote.
        max_neighbours = 2 * int(sizes[sizes > 0].min()) - 1
        return _predict_knn(x_train, labels, x_test, min(neighbours, max_neighbours))
    # A callable kernel would skip more checks, but its rounding changes an occasional prediction.
    model = SVC(kernel=classifier.removesuffix("_svm"))
    with config_context(assume_finite=True, skip_parameter_validation=True):
        return np.asarray(model.fit(x_train, labels).predict(x_test))


def _predict_knn(x_train: Floats, labels: Indices, x_test: Floats, neighbours: int) -> Indices:
    distances = ((x_test[:, None] - x_train) ** 2).sum(axis=2)
    kth_distance = np.partition(distances, neighbours - 1, axis=1)[:, neighbours - 1, None]
    is_neighbour = distances <= kth_distance * (1 + TIE_TOLERANCE)
    if np.count_nonzero(is_neighbour) != neighbours * len(x_test):
        # scikit-learn breaks a tie by the order of its k-d tree, so only it can say who wins.
        from sklearn.neighbors import KNeighborsClassifier

        model = KNeighborsClassifier(neighbours, algorithm="kd_tree")
        return np.asarray(model.fit(x_train, labels).predict(x_test))
    votes = is_neighbour @ np.eye(labels.max() + 1)[labels]
    return np.asarray(votes.argmax(axis=1))
