"""Leave-one-out classification, with features selected inside each fold."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sklearn
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC

from eeginfo.arrays import Floats
from eeginfo.networks.mcfs import Indices, class_codings, select_features

INNER_FOLDS = 3
# The inner loop tries this many feature counts, evenly spaced on a log scale.
INNER_COUNTS = 8


@dataclass(frozen=True)
class Outcome:
    """One classifier's run: each subject's predicted class, and the features that served it."""

    predicted: Indices
    selected: list[Indices]


@dataclass(frozen=True)
class Protocols:
    x: Floats
    labels: Indices
    classifiers: Sequence[str]
    max_features: int
    neighbours: int

    def paper(self, rng: np.random.Generator) -> list[Outcome]:
        """The count of features with the best accuracy on the very subjects that are scored."""
        counts, seed = list(range(1, self._most + 1)), int(rng.integers(2**62))
        folds = [self._predict(train, test, counts, seed) for train, test in self._leave_one_out()]
        predicted = np.concatenate([fold[0] for fold in folds], axis=2)
        best = (predicted == self.labels).mean(axis=2).argmax(axis=1)
        return [
            Outcome(predicted[index, count], [fold[1][count] for fold in folds])
            for index, count in enumerate(best)
        ]

    def nested(self, rng: np.random.Generator) -> list[Outcome]:
        """The count is chosen within each training set, so the left-out subject has no say."""
        counts = sorted(set(np.geomspace(1, self._most, INNER_COUNTS).round().astype(int).tolist()))
        predicted = np.empty((len(self.classifiers), len(self.x)), dtype=np.intp)
        selected: list[list[Indices]] = [[] for _ in self.classifiers]
        for train, test in self._leave_one_out():
            seed, right = int(rng.integers(2**62)), np.zeros((len(self.classifiers), len(counts)))
            mixed = rng.permutation(train)
            by_class = mixed[np.argsort(self.labels[mixed], kind="stable")]
            for fold in range(INNER_FOLDS):
                held = by_class[fold::INNER_FOLDS]
                guesses, _ = self._predict(np.setdiff1d(train, held), held, counts, seed)
                right += (guesses == self.labels[held]).sum(axis=2)
            best = right.argmax(axis=1)
            guesses, features = self._predict(train, test, [counts[i] for i in best], seed)
            for index in range(len(self.classifiers)):
                predicted[index, test] = guesses[index, index]
                selected[index].append(features[index])
        return list(map(Outcome, predicted, selected))

    @property
    def _most(self) -> int:
        return min(self.max_features, self.x.shape[1])

    def _leave_one_out(self) -> Iterator[tuple[Indices, Indices]]:
        everyone = np.arange(len(self.x))
        return ((np.delete(everyone, subject), everyone[[subject]]) for subject in everyone)

    def _predict(
        self, train: Indices, test: Indices, counts: list[int], seed: int
    ) -> tuple[Indices, list[Indices]]:
        """Classifiers x counts x test subjects, and the features of each count."""
        labels = self.labels[train]
        shape = len(self.classifiers), len(counts), len(test)
        if len(set(labels)) == 1:
            return np.full(shape, labels[0]), [np.arange(0)] * len(counts)
        spread = self.x[train].std(axis=0)
        x = (self.x - self.x[train].mean(axis=0)) / np.where(spread > 1e-12, spread, np.inf)
        subsets = select_features(
            x[train], class_codings(labels, np.random.default_rng(seed)), counts
        )

        guesses: dict[bytes, list[Indices]] = {}
        with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
            for subset in subsets:
                if subset.tobytes() not in guesses:
                    known, unknown = x[np.ix_(train, subset)], x[np.ix_(test, subset)]
                    models = (self._model(name, labels) for name in self.classifiers)
                    guesses[subset.tobytes()] = [
                        m.fit(known, labels).predict(unknown) for m in models
                    ]
        return np.swapaxes([guesses[subset.tobytes()] for subset in subsets], 0, 1), subsets

    def _model(self, name: str, labels: Indices) -> Any:
        if name == "knn":
            smallest = min(Counter(labels.tolist()).values())
            # With more neighbours than this, the smallest group could never win a vote.
            return KNeighborsClassifier(min(self.neighbours, 2 * smallest - 1), algorithm="kd_tree")
        return SVC(kernel=name.removesuffix("_svm"))


def scores(labels: Indices, predicted: Indices) -> dict[str, float]:
    """Of two classes the second is positive. With more, each is positive in turn."""
    classes = np.unique(labels)
    positives = classes[1:] if len(classes) == 2 else classes
    return {
        "accuracy": float((predicted == labels).mean()),
        "sensitivity": float(np.mean([(predicted[labels == c] == c).mean() for c in positives])),
        "specificity": float(np.mean([(predicted[labels != c] != c).mean() for c in positives])),
    }


def usual_features(outcomes: Sequence[Outcome]) -> list[int]:
    """The features chosen in the most folds, as many as the median fold used."""
    subsets = [subset for outcome in outcomes for subset in outcome.selected]
    votes = np.bincount(np.concatenate(subsets))
    return np.argsort(-votes, kind="stable")[: round(np.median(list(map(len, subsets))))].tolist()
