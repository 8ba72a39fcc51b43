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

MOST_TICKS, LONGEST_TICK_LINE = 5, 15
# In points. Longer names are set smaller, so that their map keeps its room.
ROOM_FOR_NAMES, SMALLEST_SIZE = 32, 4
SIDES = {
    (0, 1): [(0.5, -0.5), (0.5, 0.5)],
    (0, -1): [(-0.5, -0.5), (-0.5, 0.5)],
    (1, 0): [(-0.5, -0.5), (0.5, -0.5)],
    (-1, 0): [(-0.5, 0.5), (0.5, 0.5)],
}
DOT = Path.unit_circle().transformed(Affine2D().scale(1.5))
STAR = Path.unit_regular_star(5, innerCircle=0.382).transformed(Affine2D().scale(3.5))


class GridMap:
    """Where a patient's contacts lie. Values and choices follow the order of `electrodes`."""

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
        return max(text_width(text, TICK_SIZE) for _, text in self._ticks(0)) + 2.5

    def draw(self, canvas: Canvas, room: Box, values: ArrayLike) -> Box:
        """A missing contact is grey, and a black line runs around the resection."""
        box = fitted(room, self.aspect)
        cells, side = np.full(self._shape, np.nan), box.width / self._shape[1]
        cells[self._rows, self._columns] = values
        canvas.add_cells(box, scales.coloured(cells, scales.limit_of(values)))
        scales.frame(canvas, box)

        places = list(zip(self._rows.tolist(), self._columns.tolist(), strict=True))
        resected = {places[index] for index in np.flatnonzero(self._resected)}
        for (row, column), centre in zip(places, self._centres(box), strict=True):
            for (down, right), ends in SIDES.items():
                if (row, column) in resected and (row + down, column + right) not in resected:
                    canvas.add_line(centre + side * np.array(ends), 1.4)
        for row, text in self._ticks(0):
            place = box.left - 2.5, box.top - (row + 0.5) * side
            canvas.add_text(text, place, TICK_SIZE, (1, 0.5))
        for column, text in self._ticks(1):
            place = box.left + (column + 0.5) * side, box.bottom - 2.5
            canvas.add_text(text, place, TICK_SIZE, (0.5, 1))
        return box

    def mark(self, canvas: Canvas, box: Box, chosen: Sequence[int], marker: Path = DOT) -> None:
        for centre in self._centres(box)[list(chosen)]:
            canvas.add_shape(Path(marker.vertices + centre, marker.codes), (1, 1, 1, 1), 0.5)

    def _centres(self, box: Box) -> Floats:
        side = box.width / self._shape[1]
        x, y = box.left + (self._columns + 0.5) * side, box.top - (self._rows + 0.5) * side
        return np.column_stack([x, y])

    def _ticks(self, axis: int) -> list[tuple[int, str]]:
        # The shorter side of a strip has room for fewer.
        most = int(np.clip(2 * MOST_TICKS * self._shape[axis] // max(self._shape), 1, MOST_TICKS))
        return _whole_ticks(self._first[axis], self._shape[axis], most)


@cache
def _whole_ticks(first: int, count: int, most: int) -> list[tuple[int, str]]:
    locator = MaxNLocator(most, integer=True, min_n_ticks=1)
    values = [round(value) for value in locator.tick_values(first - 0.5, first + count - 0.5)]
    return [(v - first, str(v).replace("-", "−")) for v in values if first <= v < first + count]


class PairMap:
    """II for each two channels with a fixed third."""

    def __init__(self, channels: Sequence[str]) -> None:
        self._count = len(channels)
        ticks = np.unique(np.linspace(0, len(channels) - 1, MOST_TICKS).round().astype(int))
        self._ticks = {tick: textwrap.fill(channels[tick], LONGEST_TICK_LINE) for tick in ticks}
        labels = self._ticks.values()
        self._upright = max(map(len, labels)) <= 3
        widest = max(text_width(text, TICK_SIZE) for text in labels)
        self._size = max(SMALLEST_SIZE, TICK_SIZE * min(1, ROOM_FOR_NAMES / widest))
        self.room_left = widest * self._size / TICK_SIZE + TICK + 1
        self.room_below = text_height("", TICK_SIZE) + TICK + 2 if self._upright else self.room_left

    def draw(self, canvas: Canvas, room: Box, entries: pd.DataFrame) -> Box:
        box = fitted(room, 1)
        # Set by the true triplets. The identities are far larger, and would wash them out.
        limit = scales.limit_of(entries["ii"][entries["significant"].notna()])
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


def fitted(room: Box, aspect: float) -> Box:
    """The largest box of that height over width, in the middle of the room."""
    width = min(room.width, room.height / aspect)
    x, y = room.middle
    return Box(x - width / 2, y - width * aspect / 2, width, width * aspect)


def shown_ii(entries: pd.DataFrame) -> Floats:
    """A triplet that is not significant shows as zero. The identities are not tested."""
    return np.where(entries["significant"].eq(False), 0, entries["ii"])
