"""What R and LSI would be if only distances on the grid mattered.

A central contact has more near neighbours, and so more redundancy, even without a focus.
"""

from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.studies.triplets.grid import Grid


@cache
def triplet_members(channels: int) -> NDArray[np.intp]:
    return np.fromiter(combinations(range(channels), 3), dtype=(np.intp, 3))


def neighbours(grid: Grid) -> NDArray[np.bool_]:
    """Which electrodes touch, diagonals included."""
    places = np.array(grid)
    return np.abs(places[:, None] - places).max(axis=2) == 1


def squared_distances(grid: Grid) -> NDArray[np.intp]:
    places = np.array(grid)
    return ((places[:, None] - places) ** 2).sum(axis=2)


def mean_by_distance(pairs: Floats, grid: Grid) -> Floats:
    """Each pair's value replaced by the mean of all pairs that lie as far apart."""
    return _class_means(pairs.ravel(), _distance_classes(grid).ravel()).reshape(pairs.shape)


def mean_by_shape(triplets: Floats, grid: Grid) -> Floats:
    """Each triplet's value replaced by the mean of all triangles with the same sides."""
    distances, (x, y, z) = _distance_classes(grid), triplet_members(len(grid)).T
    sides = np.sort([distances[x, y], distances[x, z], distances[y, z]], axis=0)
    shapes = np.ravel_multi_index(tuple(sides), [distances.max() + 1] * 3)
    return _class_means(triplets, np.unique(shapes, return_inverse=True)[1])


def _distance_classes(grid: Grid) -> NDArray[np.intp]:
    squared = squared_distances(grid)
    return np.unique(squared, return_inverse=True)[1].reshape(squared.shape)


def _class_means(values: Floats, classes: NDArray[np.intp]) -> Floats:
    return (np.bincount(classes, values) / np.bincount(classes))[classes]
