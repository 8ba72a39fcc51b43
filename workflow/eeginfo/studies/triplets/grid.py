"""A patient's grid: its electrodes, their triplets and neighbours, and means over equal distances.

A central contact has more near neighbours, and so more redundancy, even without a focus. The means
give the R and LSI to be expected from position alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats

# Each electrode's row and column.
Grid = Sequence[Sequence[int]]

# The criteria by which `triplets.fixed` can choose an electrode.
CRITERIA = ("max_entropy", "min_entropy", "betweenness", "degree", "clustering", "resected")


@dataclass(frozen=True)
class Electrode:
    """A contact of the grid. `resected` is None if the patient has no resection labels."""

    channel: str
    row: int
    column: int
    resected: bool | None


@dataclass(frozen=True)
class Patient:
    subject: str
    outcome: str
    electrodes: list[Electrode]


@cache
def triplet_members(channels: int) -> NDArray[np.intp]:
    """Return the channel indices of each triplet, as triplets x 3."""
    return np.fromiter(combinations(range(channels), 3), dtype=(np.intp, 3))


def neighbours(grid: Grid) -> NDArray[np.bool_]:
    """Return the adjacency matrix of the electrodes, diagonal neighbours included."""
    positions = np.array(grid)
    return np.abs(positions[:, None] - positions).max(axis=2) == 1


def squared_distances(grid: Grid) -> NDArray[np.intp]:
    positions = np.array(grid)
    return ((positions[:, None] - positions) ** 2).sum(axis=2)


def mean_by_distance(pairs: Floats, grid: Grid) -> Floats:
    """Replace each value of a channels x channels matrix by the mean at that pair's distance."""
    return _class_means(pairs.ravel(), _distance_classes(grid).ravel()).reshape(pairs.shape)


def mean_by_shape(triplets: Floats, grid: Grid) -> Floats:
    """Replace each triplet's value by the mean of all triangles with the same side lengths."""
    distances = _distance_classes(grid)
    x, y, z = triplet_members(len(grid)).T
    sides = np.sort([distances[x, y], distances[x, z], distances[y, z]], axis=0)
    shapes = np.ravel_multi_index(tuple(sides), [distances.max() + 1] * 3)
    return _class_means(triplets, np.unique(shapes, return_inverse=True)[1])


def _distance_classes(grid: Grid) -> NDArray[np.intp]:
    """Number the distinct distances, and return the number of each pair of electrodes."""
    squared = squared_distances(grid)
    return np.unique(squared, return_inverse=True)[1].reshape(squared.shape)


def _class_means(values: Floats, classes: NDArray[np.intp]) -> Floats:
    return (np.bincount(classes, values) / np.bincount(classes))[classes]
