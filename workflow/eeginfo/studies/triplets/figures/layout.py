"""Arrange a patient's contacts in rows: the grid, and below it each strip or depth electrode."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeginfo.studies.triplets.grid import split_name

# An electrode with more contacts than this, or than the grid has columns, goes on in the next row.
ROW_LENGTH = 18


@dataclass(frozen=True)
class Layout:
    """Where the contacts are drawn.

    Attributes:
        rows, columns: Each contact's cell, from 0.
        first, grid_shape: The grid's first row and column, and its size, which is 0 without one.
        names: The label of each row below the grid, by its index.
    """

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    first: tuple[int, int]
    grid_shape: tuple[int, int]
    names: dict[int, str]

    @property
    def shape(self) -> tuple[int, int]:
        return int(self.rows.max()) + 1, int(self.columns.max()) + 1


def lay_out(electrodes: pd.DataFrame) -> Layout:
    """Return the layout of one band's and estimator's rows of `electrodes.tsv`."""
    cells = electrodes[["row", "column"]].to_numpy(float, copy=True)
    is_placed = ~np.isnan(cells).any(axis=1)
    first = shape = np.zeros(2)
    if is_placed.any():
        first = cells[is_placed].min(axis=0)
        cells -= first
        shape = cells[is_placed].max(axis=0) + 1

    names = {}
    row = int(shape[0]) + 1 if is_placed.any() else 0
    length = max(ROW_LENGTH, int(shape[1]))
    for name, members in _electrodes_off_grid(electrodes, np.flatnonzero(~is_placed)).items():
        channels = electrodes["channel"].iloc[members].tolist()
        offsets, counts_from_one = _offsets(channels)
        lines, columns = np.divmod(offsets, length)
        for line in np.unique(lines):
            in_line = lines == line
            cells[np.array(members)[in_line], 0] = row
            cells[np.array(members)[in_line], 1] = columns[in_line]
            is_named = name and counts_from_one and not line
            names[row] = name if is_named else f"{channels[int(in_line.argmax())]}…"
            row += 1
    rows, columns = cells.astype(np.intp).T
    return Layout(
        rows, columns, (int(first[0]), int(first[1])), (int(shape[0]), int(shape[1])), names
    )


def _electrodes_off_grid(
    electrodes: pd.DataFrame, indices: NDArray[np.intp]
) -> dict[str, list[int]]:
    """Return the contacts of each strip or depth electrode. Single ones share the name ""."""
    stated = electrodes.get("group", pd.Series("", index=electrodes.index))
    names = {
        int(index): stated.iloc[index] or split_name(electrodes["channel"].iloc[index])[0]
        for index in indices
    }
    sizes = Counter(names.values())
    members = defaultdict(list)
    for index, name in names.items():
        members[name if sizes[name] > 1 else ""].append(index)
    return members


def _offsets(channels: list[str]) -> tuple[NDArray[np.intp], bool]:
    """Return each contact's place along its electrode, and whether that is its number less 1.

    Going by the numbers leaves a gap for a contact that was dropped.
    """
    prefixes, numbers = zip(*map(split_name, channels), strict=True)
    if None in numbers or len(set(prefixes)) > 1 or len(set(numbers)) < len(numbers):
        return np.arange(len(channels)), False
    counts_from_one = min(numbers) >= 1 and max(numbers) <= ROW_LENGTH
    return np.array(numbers) - (1 if counts_from_one else min(numbers)), counts_from_one
