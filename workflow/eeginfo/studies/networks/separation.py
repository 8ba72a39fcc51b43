"""Whether groups lie apart, judged from the distances between their subjects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats

BATCH = 1000
MDS_STEPS, MDS_TOLERANCE = 1000, 1e-9


@dataclass(frozen=True)
class Separation:
    """PERMANOVA (Anderson 2001), and leave-one-out nearest-neighbour accuracy."""

    pseudo_f: float
    r_squared: float
    p: float
    nn_accuracy: float
    nn_chance: float
    nn_p: float


def separation_of(
    distances: Floats, groups: Sequence[str], permutations: int, rng: np.random.Generator
) -> Separation:
    _, labels, sizes = np.unique(groups, return_inverse=True, return_counts=True)
    count, squared = len(labels), distances**2
    others = distances + np.diag(np.full(count, np.inf))
    # Tied neighbours share a subject's vote, so that the subjects' order does not matter.
    nearest = others == others.min(axis=1, keepdims=True)
    votes = nearest / nearest.sum(axis=1, keepdims=True)

    def statistics(labelings: NDArray[np.intp]) -> tuple[Floats, Floats]:
        within, right = np.zeros((2, len(labelings)))
        for label, size in enumerate(sizes):
            members = (labelings == label).astype(float)
            within += ((members @ squared) * members).sum(axis=1) / (2 * size)
            right += ((members @ votes) * members).sum(axis=1) / count
        return within, right

    (within,), (accuracy,) = statistics(labels[None])
    as_tight = as_accurate = 1
    for shuffled_within, shuffled_accuracy in map(statistics, _shuffles(labels, permutations, rng)):
        as_tight += int((shuffled_within <= within * (1 + 1e-12)).sum())
        as_accurate += int((shuffled_accuracy >= accuracy - 1e-12).sum())

    total = squared.sum() / (2 * count)
    with np.errstate(divide="ignore", invalid="ignore"):
        pseudo_f = (total - within) / (len(sizes) - 1) / (within / (count - len(sizes)))
        r_squared = 1 - within / total
    chance = (sizes * (sizes - 1)).sum() / (count * (count - 1))
    p, nn_p = as_tight / (1 + permutations), as_accurate / (1 + permutations)
    return Separation(*map(float, (pseudo_f, r_squared, p, accuracy, chance, nn_p)))


def _shuffles(
    labels: NDArray[np.intp], count: int, rng: np.random.Generator
) -> Iterator[NDArray[np.intp]]:
    for done in range(0, count, BATCH):
        yield rng.permuted(np.tile(labels, (min(BATCH, count - done), 1)), axis=1)


def scale_to_three(distances: Floats) -> tuple[Floats, float]:
    """Metric MDS coordinates, and Kruskal's stress-1."""
    if not distances.any():
        return np.zeros((len(distances), 3)), 0.0
    # Classical scaling as the start. Non-Euclidean distances give it negative variances.
    centring = np.eye(len(distances)) - 1 / len(distances)
    variances, axes = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    start = (axes * np.sqrt(variances.clip(min=0)))[:, ::-1][:, :3]
    points, fitted = _majorise(distances, start)
    return points, float(np.sqrt(((fitted - distances) ** 2).sum() / (fitted**2).sum()))


def _majorise(distances: Floats, points: Floats) -> tuple[Floats, Floats]:
    """SMACOF (de Leeuw 1977) with the steps of scikit-learn, which takes a second to import."""
    fitted, earlier = _euclidean(points), np.inf
    for _ in range(MDS_STEPS):
        ratios = distances / np.where(fitted == 0, 1e-5, fitted)
        points = 1 / len(points) * ((np.diag(ratios.sum(axis=1)) - ratios) @ points)
        fitted = _euclidean(points)
        stress = ((fitted - distances) ** 2).sum()
        if earlier - stress < MDS_TOLERANCE * (fitted**2).sum():
            break
        earlier = stress
    return points, fitted


def _euclidean(points: Floats) -> Floats:
    norms = np.einsum("ij,ij->i", points, points)
    squared = -2 * (points @ points.T) + norms[:, None] + norms
    np.fill_diagonal(squared, 0)
    return np.asarray(np.sqrt(squared.clip(min=0)))
