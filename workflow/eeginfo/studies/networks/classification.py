"""Leave-one-out classification, with features selected inside each fold."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.studies.networks.classifiers import predict
from eeginfo.studies.networks.feature_selection import Indices, class_codings, select_features
from eeginfo.studies.networks.settings import Classification

INNER_FOLDS = 3
# The inner loop tries this many feature counts, evenly spaced on a log scale.
INNER_COUNTS = 8


def classification_table(
    power: pd.DataFrame, groups: Sequence[str], protocol: str, settings: Classification, seed: int
) -> pd.DataFrame:
    power = power[power["group"].isin(groups)]
    y = pd.Index(groups).get_indexer(power.drop_duplicates("subject")["group"])
    x = power["relative_power"].to_numpy(float).reshape(len(y), -1)
    bands = power["band"].head(x.shape[1]).tolist()
    protocols = Protocols(x, y, settings.classifiers, settings.max_features, settings.neighbours)

    notes, runs = [], settings.runs
    if protocol == "paper":
        notes.append("optimistic: the number of features is chosen on the subjects that are scored")
        if len(groups) == 2:
            runs = 1
            notes.append("nothing is random with two groups, so all runs are equal")
    streams = (random_stream(seed, "classify", protocol, str(run), *groups) for run in range(runs))
    results = [getattr(protocols, protocol)(rng) for rng in streams]

    rows = []
    for classifier, outcomes in zip(settings.classifiers, zip(*results, strict=True), strict=True):
        by_run = pd.DataFrame(scores(y, outcome.predicted) for outcome in outcomes)
        per_band = Counter(bands[feature] for feature in usual_features(outcomes))
        counts = ", ".join(f"{band} {per_band[band]}" for band in dict.fromkeys(bands))
        rows.append(
            {
                "groups": " vs ".join(groups),
                "classifier": classifier,
                "protocol": protocol,
                **by_run.mean(),
                **by_run.std(ddof=min(1, runs - 1)).add_suffix("_sd"),
                "n": len(y),
                "chance": np.bincount(y).max() / len(y),
                "positive": groups[1] if len(groups) == 2 else "each in turn",
                "features": per_band.total(),
                "features_per_band": counts,
                "note": "; ".join(notes),
            }
        )
    return pd.DataFrame(rows)


@dataclass(frozen=True)
class Outcome:
    """One classifier's run: each subject's predicted class, and the features that served it."""

    predicted: Indices
    selected: list[Indices]


class Fold:
    """One split of the subjects, with the features that its training set selects for each count."""

    def __init__(
        self, study: "Protocols", train: Indices, test: Indices, counts: list[int], seed: int
    ) -> None:
        self._labels, self._truth = study.labels[train], study.labels[test]
        self._neighbours = study.neighbours
        self._guesses: dict[tuple[str, bytes], Indices] = {}
        known = study.x[train]
        centre, spread = known.mean(axis=0), known.std(axis=0)
        spread = np.where(spread > 1e-12, spread, np.inf)
        self._x, self._train, self._test = study.x, train, test
        self._centre, self._spread = centre, spread
        self.subsets: list[Indices] = [np.arange(0)] * len(counts)
        if np.ptp(self._labels):
            codings = class_codings(self._labels, np.random.default_rng(seed))
            self.subsets = select_features((known - centre) / spread, codings, counts)

    def guesses(self, classifier: str, choice: int) -> Indices:
        """The classes of the test subjects, by the features of `counts[choice]`."""
        subset = self.subsets[choice]
        if not len(subset):  # the training set has one class
            return np.full(len(self._truth), self._labels[0])
        key = classifier, subset.tobytes()
        if key not in self._guesses:
            # Standardised anew, since a copy in each fold would grow with the subjects squared.
            x = (self._x.take(subset, axis=1) - self._centre[subset]) / self._spread[subset]
            known, unknown = x[self._train], x[self._test]
            self._guesses[key] = predict(classifier, known, self._labels, unknown, self._neighbours)
        return self._guesses[key]

    def errors(self, classifier: str, choice: int) -> int:
        return int(np.count_nonzero(self.guesses(classifier, choice) != self._truth))


def best_choice(folds: Sequence[Fold], classifier: str) -> int:
    """The first count with the fewest errors. A count is given up once it cannot have fewer."""
    best, fewest = 0, math.inf
    missed = [0] * len(folds)
    for choice in range(len(folds[0].subsets)):
        errors = 0
        # Subjects who were missed before tend to be missed again, which ends a count soonest.
        for index in sorted(range(len(folds)), key=missed.__getitem__, reverse=True):
            if errors >= fewest:
                break
            own = folds[index].errors(classifier, choice)
            errors += own
            missed[index] += own
        if errors < fewest:
            best, fewest = choice, errors
    return best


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
        folds = [Fold(self, train, test, counts, seed) for train, test in self._leave_one_out()]
        best = [best_choice(folds, classifier) for classifier in self.classifiers]
        return [
            Outcome(
                np.concatenate([fold.guesses(classifier, choice) for fold in folds]),
                [fold.subsets[choice] for fold in folds],
            )
            for classifier, choice in zip(self.classifiers, best, strict=True)
        ]

    def nested(self, rng: np.random.Generator) -> list[Outcome]:
        """The count is chosen within each training set, so the left-out subject has no say."""
        counts = sorted(set(np.geomspace(1, self._most, INNER_COUNTS).round().astype(int).tolist()))
        predicted = np.empty((len(self.classifiers), len(self.x)), dtype=np.intp)
        selected: list[list[Indices]] = [[] for _ in self.classifiers]
        for train, test in self._leave_one_out():
            seed, mixed = int(rng.integers(2**62)), rng.permutation(train)
            by_class = mixed[np.argsort(self.labels[mixed], kind="stable")]
            inner = [
                Fold(self, np.setdiff1d(train, held), held, counts, seed)
                for held in (by_class[fold::INNER_FOLDS] for fold in range(INNER_FOLDS))
            ]
            best = [counts[best_choice(inner, classifier)] for classifier in self.classifiers]
            outer = Fold(self, train, test, best, seed)
            for index, classifier in enumerate(self.classifiers):
                predicted[index, test] = outer.guesses(classifier, index)
                selected[index].append(outer.subsets[index])
        return list(map(Outcome, predicted, selected))

    @property
    def _most(self) -> int:
        return min(self.max_features, self.x.shape[1])

    def _leave_one_out(self) -> Iterator[tuple[Indices, Indices]]:
        everyone = np.arange(len(self.x))
        return ((np.delete(everyone, subject), everyone[[subject]]) for subject in everyone)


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
