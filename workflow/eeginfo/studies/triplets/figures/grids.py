"""The two kinds of panel in the triplets figures: a map of the grid, and a map of II."""

import textwrap
from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats
from eeginfo.studies.triplets.figures import scales
from eeginfo.studies.triplets.figures.canvas import Box, Canvas, text_height, text_width
from eeginfo.studies.triplets.figures.scales import THIN, TICK, TICK_SIZE

MAX_TICKS, MAX_LABEL_CHARACTERS = 5, 15
# In points. Longer names are set smaller, so that their map keeps its room.
ROOM_FOR_NAMES, MIN_FONT_SIZE = 32, 4
# The ends of the side that a cell shares with its neighbour (rows down, columns right), in cell
# widths from its centre.
SIDES = {
    (0, 1): [(0.5, -0.5), (0.5, 0.5)],
    (0, -1): [(-0.5, -0.5), (-0.5, 0.5)],
    (1, 0): [(-0.5, -0.5), (0.5, -0.5)],
    (-1, 0): [(-0.5, 0.5), (0.5, 0.5)],
}
DOT = Path.unit_circle().transformed(Affine2D().scale(1.5))
STAR = Path.unit_regular_star(5, innerCircle=0.382).transformed(Affine2D().scale(3.5))


class GridMap:
    """A map of a patient's grid. Values and indices follow the rows of `electrodes`."""

    def __init__(self, electrodes: pd.DataFrame) -> None:
        rows, columns = (electrodes[name].to_numpy(int) for name in ("row", "column"))
        self._first = int(rows.min()), int(columns.min())
        self._rows, self._columns = rows - rows.min(), columns - columns.min()
        self._shape = int(np.ptp(rows)) + 1, int(np.ptp(columns)) + 1
        self._resected = electrodes["resected"].eq(True).to_numpy()

    @property
    def aspect(self) -> float:
        """Height over width."""
        return self._shape[0] / self._shape[1]

    @property
    def room_left(self) -> float:
        """The width of the row labels, in points."""
        return max(text_width(text, TICK_SIZE) for _, text in self._ticks(0)) + 2.5

    def draw(self, canvas: Canvas, room: Box, values: ArrayLike) -> Box:
        """Draw one value for each contact within `room`, and return the map's box.

        A missing contact is grey, and a black line runs around the resection.
        """
        box = fit_box(room, self.aspect)
        side = box.width / self._shape[1]
        cells = np.full(self._shape, np.nan)
        cells[self._rows, self._columns] = values
        canvas.add_cells(box, scales.coloured(cells, scales.colour_limit(values)))
        scales.frame(canvas, box)

        positions = list(zip(self._rows.tolist(), self._columns.tolist(), strict=True))
        resected = {positions[index] for index in np.flatnonzero(self._resected)}
        for (row, column), centre in zip(positions, self._centres(box), strict=True):
            for (down, right), ends in SIDES.items():
                if (row, column) in resected and (row + down, column + right) not in resected:
                    canvas.add_line(centre + side * np.array(ends), 1.4)
        for row, text in self._ticks(0):
            position = box.left - 2.5, box.top - (row + 0.5) * side
            canvas.add_text(text, position, TICK_SIZE, (1, 0.5))
        for column, text in self._ticks(1):
            position = box.left + (column + 0.5) * side, box.bottom - 2.5
            canvas.add_text(text, position, TICK_SIZE, (0.5, 1))
        return box

    def mark(self, canvas: Canvas, box: Box, chosen: Sequence[int], marker: Path = DOT) -> None:
        """Put a white marker on each of the chosen contacts."""
        for centre in self._centres(box)[list(chosen)]:
            canvas.add_shape(Path(marker.vertices + centre, marker.codes), (1, 1, 1, 1), 0.5)

    def _centres(self, box: Box) -> Floats:
        side = box.width / self._shape[1]
        x, y = box.left + (self._columns + 0.5) * side, box.top - (self._rows + 0.5) * side
        return np.column_stack([x, y])

    def _ticks(self, axis: int) -> list[tuple[int, str]]:
        # The shorter side of a strip has room for fewer ticks.
        max_ticks = int(
            np.clip(2 * MAX_TICKS * self._shape[axis] // max(self._shape), 1, MAX_TICKS)
        )
        return _integer_ticks(self._first[axis], self._shape[axis], max_ticks)


@cache
def _integer_ticks(first: int, count: int, max_ticks: int) -> list[tuple[int, str]]:
    """Return each tick's offset from the first row or column, and its label."""
    locator = MaxNLocator(max_ticks, integer=True, min_n_ticks=1)
    values = [round(value) for value in locator.tick_values(first - 0.5, first + count - 0.5)]
    return [(v - first, str(v).replace("-", "−")) for v in values if first <= v < first + count]


class PairMap:
    """A channels x channels map of II(X, Y, Z), with Z fixed."""

    def __init__(self, channels: Sequence[str]) -> None:
        self._count = len(channels)
        ticks = np.unique(np.linspace(0, len(channels) - 1, MAX_TICKS).round().astype(int))
        self._ticks = {tick: textwrap.fill(channels[tick], MAX_LABEL_CHARACTERS) for tick in ticks}
        labels = self._ticks.values()
        self._upright = max(map(len, labels)) <= 3
        widest = max(text_width(text, TICK_SIZE) for text in labels)
        self._size = max(MIN_FONT_SIZE, TICK_SIZE * min(1, ROOM_FOR_NAMES / widest))
        self.room_left = widest * self._size / TICK_SIZE + TICK + 1
        self.room_below = text_height("", TICK_SIZE) + TICK + 2 if self._upright else self.room_left

    def draw(self, canvas: Canvas, room: Box, entries: pd.DataFrame) -> Box:
        """Draw one map's rows of `maps.tsv` within `room`, and return the map's box."""
        box = fit_box(room, 1)
        # Only triplets of three different electrodes set the scale. The other cells hold mutual
        # information and entropy, which are far larger.
        limit = scales.colour_limit(entries["ii"][entries["significant"].notna()])
        values = shown_ii(entries).reshape(self._count, self._count)
        canvas.add_cells(box, scales.coloured(values, limit))
        scales.frame(canvas, box)
        for tick, text in self._ticks.items():
            along = (tick + 0.5) * box.width / self._count
            x, y = box.left + along, box.top - along
            canvas.add_line([(box.left, y), (box.left - TICK, y)], THIN)
            canvas.add_line([(x, box.bottom), (x, box.bottom - TICK)], THIN)
            canvas.add_text(text, (box.left - TICK - 1, y), self._size, (1, 0.5))
            anchor = (0.5, 1) if self._upright else (1, 0.5)
            canvas.add_text(text, (x, box.bottom - TICK - 1.5), self._size, anchor, self._upright)
        scales.bar_beside(canvas, box, limit, "II, bits", arrow=True)
        return box


def fit_box(room: Box, aspect: float) -> Box:
    """Return the largest box whose height over width is `aspect`, centred in `room`."""
    width = min(room.width, room.height / aspect)
    x, y = room.middle
    return Box(x - width / 2, y - width * aspect / 2, width, width * aspect)


def shown_ii(entries: pd.DataFrame) -> Floats:
    """Return II, with zero for triplets that are not significant. Untested cells are kept."""
    return np.where(entries["significant"].eq(False), 0, entries["ii"])
