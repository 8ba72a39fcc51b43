"""PERMANOVA, nearest-neighbour accuracy and MDS of the distances between subjects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats

PERMUTATIONS_PER_BATCH = 1000
MDS_STEPS, MDS_TOLERANCE = 1000, 1e-9


@dataclass(frozen=True)
class Separation:
    """The results of PERMANOVA (Anderson 2001) and of leave-one-out 1-NN classification.

    `nn_chance` is the expected accuracy under permuted labels. Both p-values are by permutation.
    """

    pseudo_f: float
    r_squared: float
    p: float
    nn_accuracy: float
    nn_chance: float
    nn_p: float


def group_separation(
    distances: Floats, groups: Sequence[str], permutations: int, rng: np.random.Generator
) -> Separation:
    """Test whether groups differ, given a square distance matrix and each subject's group."""
    _, labels, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    count = len(labels)
    squared = distances**2
    to_others = distances + np.diag(np.full(count, np.inf))
    # Tied neighbours share a subject's vote, so that the subjects' order does not matter.
    nearest = to_others == to_others.min(axis=1, keepdims=True)
    votes = nearest / nearest.sum(axis=1, keepdims=True)

    def statistics(labelings: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """Return the within-group sum of squares and the 1-NN accuracy of each row of labels."""
        within, correct = np.zeros((2, len(labelings)))
        for label, size in enumerate(sizes):
            members = (labelings == label).astype(float)
            within += ((members @ squared) * members).sum(axis=1) / (2 * size)
            correct += ((members @ votes) * members).sum(axis=1) / count
        return within, correct

    (within,), (accuracy,) = statistics(labels[None])
    as_tight = as_accurate = 1
    for null_within, null_accuracy in map(statistics, _permuted_labels(labels, permutations, rng)):
        as_tight += int((null_within <= within * (1 + 1e-12)).sum())
        as_accurate += int((null_accuracy >= accuracy - 1e-12).sum())

    total = squared.sum() / (2 * count)
    with np.errstate(divide="ignore", invalid="ignore"):
        pseudo_f = (total - within) / (len(sizes) - 1) / (within / (count - len(sizes)))
        r_squared = 1 - within / total
    chance = (sizes * (sizes - 1)).sum() / (count * (count - 1))
    p, nn_p = as_tight / (1 + permutations), as_accurate / (1 + permutations)
    return Separation(*map(float, (pseudo_f, r_squared, p, accuracy, chance, nn_p)))


def _permuted_labels(
    labels: NDArray[np.intp], count: int, rng: np.random.Generator
) -> Iterator[NDArray[np.intp]]:
    for done in range(0, count, PERMUTATIONS_PER_BATCH):
        yield rng.permuted(np.tile(labels, (min(PERMUTATIONS_PER_BATCH, count - done), 1)), axis=1)


def metric_mds(distances: Floats) -> tuple[Floats, float]:
    """Return metric MDS coordinates in three dimensions, and Kruskal's stress-1."""
    if not distances.any():
        return np.zeros((len(distances), 3)), 0.0
    # Classical scaling as the start. Non-Euclidean distances give it negative variances.
    centring = np.eye(len(distances)) - 1 / len(distances)
    variances, axes = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    start = (axes * np.sqrt(variances.clip(min=0)))[:, ::-1][:, :3]
    points, fitted = _smacof(distances, start)
    return points, float(np.sqrt(((fitted - distances) ** 2).sum() / (fitted**2).sum()))


def _smacof(distances: Floats, points: Floats) -> tuple[Floats, Floats]:
    """Return the points and their distances after SMACOF (de Leeuw 1977).

    It takes the same steps as scikit-learn's, which takes a second to import.
    """
    fitted = _euclidean(points)
    previous_stress = np.inf
    for _ in range(MDS_STEPS):
        ratios = distances / np.where(fitted == 0, 1e-5, fitted)
        points = 1 / len(points) * ((np.diag(ratios.sum(axis=1)) - ratios) @ points)
        fitted = _euclidean(points)
        stress = ((fitted - distances) ** 2).sum()
        if previous_stress - stress < MDS_TOLERANCE * (fitted**2).sum():
            break
        previous_stress = stress
    return points, fitted


def _euclidean(points: Floats) -> Floats:
    norms = np.einsum("ij,ij->i", points, points)
    squared = -2 * (points @ points.T) + norms[:, None] + norms
    np.fill_diagonal(squared, 0)
    return np.asarray(np.sqrt(squared.clip(min=0)))
