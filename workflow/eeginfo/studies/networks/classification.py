"""Leave-one-out classification from relative power, with features selected inside each fold."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn import config_context
from sklearn.svm import SVC

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.studies.networks.feature_selection import Indices, class_codings, select_features
from eeginfo.studies.networks.settings import Classification

INNER_FOLDS = 3
# The inner loop tries this many feature counts, evenly spaced on a log scale.
INNER_COUNTS = 8
# Squared distances that differ by less than this fraction count as tied.
TIE_TOLERANCE = 1e-9
# Those of `classification.tsv`, which has no rows in a study without groups.
COLUMNS = [
    *("groups", "classifier", "protocol", "accuracy", "sensitivity", "specificity"),
    *("accuracy_sd", "sensitivity_sd", "specificity_sd", "n", "chance", "positive", "features"),
    *("features_per_band", "note", "condition"),
]


def classification_table(
    power: pd.DataFrame, groups: Sequence[str], protocol: str, settings: Classification, seed: int
) -> pd.DataFrame:
    """Return the rows of `classification.tsv` for one set of groups and one protocol.

    `power` has the rows of `power.tsv` in one condition, ordered by subject, band and channel.
    `protocol` is "paper" or "nested".
    """
    power = power[power["group"].isin(groups)]
    labels = pd.Index(groups).get_indexer(power.drop_duplicates("subject")["group"])
    x = power["relative_power"].to_numpy(float).reshape(len(labels), -1)
    bands = power["band"].head(x.shape[1]).tolist()
    protocols = Protocols(
        x, labels, settings.classifiers, settings.max_features, settings.neighbours
    )

    notes = []
    n_runs = settings.runs
    if protocol == "paper":
        notes.append("optimistic: the number of features is chosen on the subjects that are scored")
        if len(groups) == 2:
            n_runs = 1
            notes.append("nothing is random with two groups, so all runs are equal")
    run_protocol = protocols.paper if protocol == "paper" else protocols.nested
    results = [
        run_protocol(random_stream(seed, "classify", protocol, str(number), *groups))
        for number in range(n_runs)
    ]

    rows = []
    for index, classifier in enumerate(settings.classifiers):
        runs = [result[index] for result in results]
        by_run = pd.DataFrame(classification_scores(labels, run.predicted) for run in runs)
        per_band = Counter(bands[feature] for feature in most_selected_features(runs))
        counts = ", ".join(f"{band} {per_band[band]}" for band in dict.fromkeys(bands))
        rows.append(
            {
                "groups": " vs ".join(groups),
                "classifier": classifier,
                "protocol": protocol,
                **by_run.mean(),
                **by_run.std(ddof=min(1, n_runs - 1)).add_suffix("_sd"),
                "n": len(labels),
                "chance": np.bincount(labels).max() / len(labels),
                "positive": groups[1] if len(groups) == 2 else "each in turn",
                "features": per_band.total(),
                "features_per_band": counts,
                "note": "; ".join(notes),
            }
        )
    return pd.DataFrame(rows)


@dataclass(frozen=True)
class ClassifierRun:
    """One run of one classifier: each subject's predicted class, and the features of their fold."""

    predicted: Indices
    selected: list[Indices]


class Fold:
    """A train/test split, with the features that MCFS selects on the training set at each count."""

    def __init__(
        self, protocols: "Protocols", train: Indices, test: Indices, counts: list[int], seed: int
    ) -> None:
        self._train_labels, self._test_labels = protocols.labels[train], protocols.labels[test]
        self._neighbours = protocols.neighbours
        self._predictions: dict[tuple[str, bytes], Indices] = {}
        self._x = protocols.x
        self._train, self._test = train, test
        x_train = protocols.x[train]
        self._mean = x_train.mean(axis=0)
        sd = x_train.std(axis=0)
        self._sd = np.where(sd > 1e-12, sd, np.inf)  # a constant feature standardises to zero
        self.subsets: list[Indices] = [np.arange(0)] * len(counts)
        if np.ptp(self._train_labels):
            codings = class_codings(self._train_labels, np.random.default_rng(seed))
            self.subsets = select_features((x_train - self._mean) / self._sd, codings, counts)

    def predictions(self, classifier: str, count_index: int) -> Indices:
        """Return the test subjects' predicted classes, using `counts[count_index]` features."""
        subset = self.subsets[count_index]
        if not len(subset):  # the training set has one class
            return np.full(len(self._test_labels), self._train_labels[0])
        key = classifier, subset.tobytes()
        if key not in self._predictions:
            # Standardised here, since a copy in every fold would take memory quadratic in subjects.
            x = (self._x.take(subset, axis=1) - self._mean[subset]) / self._sd[subset]
            x_train, x_test = x[self._train], x[self._test]
            self._predictions[key] = predict(
                classifier, x_train, self._train_labels, x_test, self._neighbours
            )
        return self._predictions[key]

    def errors(self, classifier: str, count_index: int) -> int:
        return int(np.count_nonzero(self.predictions(classifier, count_index) != self._test_labels))


def best_count_index(folds: Sequence[Fold], classifier: str) -> int:
    """Return the index of the first feature count with the fewest errors over the folds.

    A count is abandoned as soon as it has as many errors as the best so far.
    """
    best, fewest = 0, math.inf
    past_errors = [0] * len(folds)
    for count_index in range(len(folds[0].subsets)):
        errors = 0
        # Folds that had errors tend to have them again, so trying them first saves the most fits.
        for index in sorted(range(len(folds)), key=past_errors.__getitem__, reverse=True):
            if errors >= fewest:
                break
            fold_errors = folds[index].errors(classifier, count_index)
            errors += fold_errors
            past_errors[index] += fold_errors
        if errors < fewest:
            best, fewest = count_index, errors
    return best


@dataclass(frozen=True)
class Protocols:
    """The two leave-one-out protocols, which differ in how the number of features is chosen.

    `x` is subjects x features. Each protocol returns one run for each classifier.
    """

    x: Floats
    labels: Indices
    classifiers: Sequence[str]
    max_features: int
    neighbours: int

    def paper(self, rng: np.random.Generator) -> list[ClassifierRun]:
        """Choose the feature count by its accuracy on the scored subjects, which is optimistic."""
        counts = list(range(1, self._max_count + 1))
        seed = int(rng.integers(2**62))
        folds = [Fold(self, train, test, counts, seed) for train, test in self._leave_one_out()]
        best = [best_count_index(folds, classifier) for classifier in self.classifiers]
        return [
            ClassifierRun(
                np.concatenate([fold.predictions(classifier, count_index) for fold in folds]),
                [fold.subsets[count_index] for fold in folds],
            )
            for classifier, count_index in zip(self.classifiers, best, strict=True)
        ]

    def nested(self, rng: np.random.Generator) -> list[ClassifierRun]:
        """Choose the feature count by stratified cross-validation within each training set."""
        log_spaced = np.geomspace(1, self._max_count, INNER_COUNTS)
        counts = np.unique(log_spaced.round().astype(int)).tolist()
        predicted = np.empty((len(self.classifiers), len(self.x)), dtype=np.intp)
        selected: list[list[Indices]] = [[] for _ in self.classifiers]
        for train, test in self._leave_one_out():
            seed = int(rng.integers(2**62))
            shuffled = rng.permutation(train)
            by_class = shuffled[np.argsort(self.labels[shuffled], kind="stable")]
            inner_tests = [by_class[fold::INNER_FOLDS] for fold in range(INNER_FOLDS)]
            inner = [
                Fold(self, np.setdiff1d(train, inner_test), inner_test, counts, seed)
                for inner_test in inner_tests
            ]
            best_counts = [
                counts[best_count_index(inner, classifier)] for classifier in self.classifiers
            ]
            outer = Fold(self, train, test, best_counts, seed)
            for index, classifier in enumerate(self.classifiers):
                predicted[index, test] = outer.predictions(classifier, index)
                selected[index].append(outer.subsets[index])
        return list(map(ClassifierRun, predicted, selected))

    @property
    def _max_count(self) -> int:
        return min(self.max_features, self.x.shape[1])

    def _leave_one_out(self) -> Iterator[tuple[Indices, Indices]]:
        everyone = np.arange(len(self.x))
        return ((np.delete(everyone, subject), everyone[[subject]]) for subject in everyone)


def classification_scores(labels: Indices, predicted: Indices) -> dict[str, float]:
    """Return accuracy, sensitivity and specificity.

    With two classes the second is the positive one. With more, sensitivity and specificity are the
    means of one-versus-rest.
    """
    classes = np.unique(labels)
    positives = classes[1:] if len(classes) == 2 else classes
    return {
        "accuracy": float((predicted == labels).mean()),
        "sensitivity": float(np.mean([(predicted[labels == c] == c).mean() for c in positives])),
        "specificity": float(np.mean([(predicted[labels != c] != c).mean() for c in positives])),
    }


def most_selected_features(runs: Sequence[ClassifierRun]) -> list[int]:
    """Return the features selected in the most folds, as many as the median fold used."""
    subsets = [subset for run in runs for subset in run.selected]
    votes = np.bincount(np.concatenate(subsets))
    median_count = round(np.median([len(subset) for subset in subsets]))
    return np.argsort(-votes, kind="stable")[:median_count].tolist()


def predict(
    classifier: str, x_train: Floats, labels: Indices, x_test: Floats, neighbours: int
) -> Indices:
    """Fit a classifier to `x_train` (subjects x features), and return the classes of `x_test`.

    Classes are numbered from 0. Some of them may be absent from `labels`.

    The predictions are those of scikit-learn's defaults. Cross-validation makes tens of thousands
    of fits to a few dozen subjects, where its input checks cost more than the fit. So k-NN is
    computed here, and the SVM skips the checks that it can.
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
