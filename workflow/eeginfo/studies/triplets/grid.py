"""A patient's grid: its electrodes, their triplets and neighbours, and means over equal distances.

A central contact has more near neighbours, and so more redundancy, even without a focus. The means
give the R and LSI to be expected from position alone. The contacts of strips and depth electrodes
are off the grid: they have no row and column, no neighbours and no known distances.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.recordings.io.labels import DECORATION

# Each electrode's row and column, which are None off the grid.
Grid = Sequence[Sequence[int | None]]

MIN_ELECTRODES, MAX_ELECTRODES = 3, 256
MAX_GRID_SIDE = 1000
# The ways to say whether a contact was resected.
YES = {"1", "1.0", "1,0", "true", "yes", "y", "x", "wahr"}
NO = {"0", "0.0", "0,0", "false", "no", "n", "falsch"}
# The criteria by which `triplets.fixed` can choose an electrode.
CRITERIA = ("max_entropy", "min_entropy", "betweenness", "degree", "clustering", "resected")


@dataclass(frozen=True)
class Electrode:
    """One contact.

    Attributes:
        row, column: None for a contact that is not on the grid.
        resected: None if the patient has no resection labels.
        group: The name of its grid, strip or depth electrode, if one is stated.
        position_x, position_y, position_z: Its coordinates, as BIDS states them.
    """

    channel: str
    row: int | None
    column: int | None
    resected: bool | None
    group: str = ""
    position_x: float | None = None
    position_y: float | None = None
    position_z: float | None = None


@dataclass(frozen=True)
class Patient:
    subject: str
    outcome: str
    electrodes: list[Electrode]

    @property
    def grid(self) -> Grid:
        return [(electrode.row, electrode.column) for electrode in self.electrodes]

    @property
    def has_grid(self) -> bool:
        """Whether any contact has a row and column. LSI and the resection's test need them."""
        return bool(on_grid(self.grid).any())

    def with_contacts(self, indices: Iterable[int]) -> "Patient":
        """Return the patient with only these of their electrodes."""
        return replace(self, electrodes=[self.electrodes[index] for index in indices])


def split_name(channel: str) -> tuple[str, int | None]:
    """Return the name of a contact's electrode and its number: "LH" and 3 for "EEG LH3-Ref"."""
    bare = re.sub(DECORATION.pattern, "", channel.strip(" ."), flags=DECORATION.flags | re.I)
    match = re.fullmatch(r"(.*?)(\d+)(-.*)?", bare)
    return (match[1].strip(" _-"), int(match[2])) if match else (bare, None)


@cache
def triplet_members(channels: int) -> NDArray[np.intp]:
    """Return the channel indices of each triplet, as triplets x 3."""
    return np.fromiter(combinations(range(channels), 3), dtype=(np.intp, 3))


def on_grid(grid: Grid) -> NDArray[np.bool_]:
    """Return which electrodes have a row and column."""
    return np.asarray(~np.isnan(_positions(grid)).any(axis=1))


def neighbours(grid: Grid) -> NDArray[np.bool_]:
    """Return the adjacency matrix of the electrodes, diagonal neighbours included."""
    positions = _positions(grid)
    return np.abs(positions[:, None] - positions).max(axis=2) == 1


def squared_distances(grid: Grid) -> Floats:
    """Return the squared distance of each pair, which is NaN if either is off the grid."""
    positions = _positions(grid)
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


def _positions(grid: Grid) -> Floats:
    return np.array(grid, dtype=float).reshape(-1, 2)


def _distance_classes(grid: Grid) -> NDArray[np.intp]:
    """Number the distinct distances, the unknown one among them, and return each pair's number."""
    squared = np.nan_to_num(squared_distances(grid), nan=-1)
    return np.unique(squared, return_inverse=True)[1].reshape(squared.shape)


def _class_means(values: Floats, classes: NDArray[np.intp]) -> Floats:
    return (np.bincount(classes, values) / np.bincount(classes))[classes]
