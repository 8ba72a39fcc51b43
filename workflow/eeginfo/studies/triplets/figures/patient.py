"""One patient's Figures 1 to 4 and 6."""

import math
import textwrap
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eeginfo.arrays import Floats
from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.studies.triplets.figures import grids, scales
from eeginfo.studies.triplets.figures.canvas import Box, text_width
from eeginfo.studies.triplets.figures.page import MARGIN, TITLE_SIZE, WIDTH, Page, Row

# Synergy is drawn with its sign, so that one colour scale serves for both.
INDICES = {
    "redundancy": ("Redundancy R", "bits", 1),
    "synergy": ("Synergy, as −S", "bits", -1),
    "entropy": ("Entropy", "bits", 1),
    "lsi": ("Local synchronisation", "mean |r|", 1),
}
ESTIMATOR_NAMES = {"gaussian": "Gaussian", "binned": "binned"}
TOP_ELECTRODES = 6
# In points: a quarter of the page, and the room below a grid for its column numbers.
SLOT, BELOW_GRID = (WIDTH - 2 * MARGIN) / 4, 8


@dataclass(frozen=True)
class PatientFigures:
    """Unless a figure compares them, it shows the first band and the first estimator."""

    subject: str
    electrodes: pd.DataFrame
    maps: pd.DataFrame
    simulated: bool

    def figure_1(self) -> Figure:
        return self._maps_and_grids(
            [
                (self._bands[0], fixed, f"Z = {fixed}: {spoken(why)}")
                for fixed, why in self._fixed.items()
            ],
            self._bands[0],
        )

    def figure_2(self) -> Figure:
        names = max(text_width(textwrap.fill(name, 15), 7) for name in self._channels)
        page = self._page(
            [Row(105, ["legend"], names + 19), self._index_row],
            f"{self._bands[0]}, {ESTIMATOR_NAMES[self._estimators[0]]}",
            "Dots: the six highest.",
        )
        values = self._values()
        self._profiles(page.figure.add_axes(page.shares(page.room(0, 42, WIDTH - 54))), values)
        self._index_maps(page, 1, values)
        return page.figure

    def figure_3(self) -> Figure:
        fixed = next(
            (z for z, why in self._fixed.items() if "resected" in why), next(iter(self._fixed))
        )
        return self._maps_and_grids([(band, fixed, band) for band in self._bands], f"Z = {fixed}")

    def figure_4(self) -> Figure:
        columns = min(len(self._bands), 6)
        rows, slot = math.ceil(len(self._bands) / columns), (WIDTH - 2 * MARGIN - 12) / columns
        titles = [textwrap.fill(band, int(slot / 5)) for band in self._bands]
        width = slot - self._grid.room_left - 8
        row = Row(min(width * self._grid.aspect, 110), titles, scales.ROOM_BELOW)
        topic = ESTIMATOR_NAMES[self._estimators[0]]
        page = self._page([row] * 2 * rows, topic, "Each map has its own scale.")
        for half, name in enumerate(["redundancy", "synergy"]):
            label, unit, sign = INDICES[name]
            for index, band in enumerate(self._bands):
                line, column = divmod(index, columns)
                left = MARGIN + 12 + column * slot + self._grid.room_left
                room, values = page.room(half * rows + line, left, width), self._values(band)[name]
                box = self._grid.draw(page.canvas, room, sign * values)
                under = Box(
                    box.middle[0] - max(box.width, 55) / 2, box.bottom, max(box.width, 55), 0
                )
                scales.bar_below(page.canvas, under, scales.limit_of(values), unit)
                page.title(box, titles[index])
                if not column:
                    place = box.left - self._grid.room_left - 5, box.middle[1]
                    page.canvas.add_text(label, place, TITLE_SIZE, (0.5, 0), upright=False)
        return page.figure

    def figure_6(self) -> Figure:
        fixed = list(self._fixed)[:4]
        rows = [
            self._pair_row([_title(f"Z = {z}, {ESTIMATOR_NAMES[estimator]}") for z in fixed])
            for estimator in self._estimators
        ]
        last = "binned" if "binned" in self._estimators else self._estimators[-1]
        footer = f"Grids: {ESTIMATOR_NAMES[last]} estimator; dots are the six highest."
        page = self._page([*rows, self._index_row], self._bands[0], footer)
        for row, estimator in enumerate(self._estimators):
            for column, channel in enumerate(fixed):
                room = _slot(page, row, column, self._pairs.room_left)
                entries = self._entries(self._bands[0], channel, estimator)
                page.title(self._pairs.draw(page.canvas, room, entries), rows[row].titles[column])
        self._index_maps(page, len(rows), self._values(estimator=last))
        return page.figure

    def _maps_and_grids(self, cases: list[tuple[str, str, str]], topic: str) -> Figure:
        titles = [_title(title) for _, _, title in cases]
        page = self._page(
            [self._pair_row(titles[first : first + 2]) for first in range(0, len(cases), 2)],
            f"{topic}, {ESTIMATOR_NAMES[self._estimators[0]]}",
            "Left: II(X, Y, Z), white where not significant; on the diagonal and at Z it is "
            "I(X; Z). Star: Z.",
        )
        for index, (band, fixed, _) in enumerate(cases):
            row, column = divmod(2 * index, 4)
            entries, room = (
                self._entries(band, fixed),
                _slot(page, row, column, self._pairs.room_left),
            )
            page.title(self._pairs.draw(page.canvas, room, entries), titles[index])
            own = self._channels.index(fixed)
            shared = entries["ii"][entries["x"] == fixed].to_numpy(copy=True)
            entropy, shared[own] = shared[own], 0
            box = self._grid_with_bar(page, row, column + 1, shared, "I(X; Z), bits")
            self._grid.mark(page.canvas, box, [own], grids.STAR)
            page.title(box, f"H(Z) = {entropy:.2f} bits".replace("-", "−"), size=7)
        return page.figure

    def _profiles(self, axes: Axes, values: pd.DataFrame) -> None:
        for index, (name, (label, _, _)) in enumerate(INDICES.items()):
            scaled = values[name] / (values[name].abs().max() or 1)
            look = f"{style.marker(index)}{['-', '--', ':', '-.'][index]}"
            axes.plot(
                scaled.to_numpy(),
                look,
                ms=2.5,
                color=style.colour([1, 0, 2, 3][index]),
                label=label.replace(", as −S", " S"),
            )
        for position in np.flatnonzero(values["resected"].eq(True)):
            axes.axvspan(position - 0.5, position + 0.5, color="0.9", linewidth=0, zorder=0)
        ticks = range(0, len(values), math.ceil(len(values) / 24))
        axes.set_xticks(
            ticks, [style.wrapped(self._channels[tick], 1) for tick in ticks], rotation=90
        )
        axes.set(xlabel="Electrode", ylabel="Share of the maximum", xlim=(-0.5, len(values) - 0.5))
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, borderaxespad=0)

    def _index_maps(self, page: Page, row: int, values: pd.DataFrame) -> None:
        for column, (name, (label, unit, sign)) in enumerate(INDICES.items()):
            own = values[name].reset_index(drop=True)
            # Zero entropy means nothing for a continuous signal, so centre that map on its mean.
            zero = 0.0
            if name == "entropy":
                zero, unit = own.mean(), "bits from the mean"
            box = self._grid_with_bar(page, row, column, sign * own.to_numpy() - zero, unit)
            self._grid.mark(page.canvas, box, list(own[own != 0].nlargest(TOP_ELECTRODES).index))
            page.title(box, label)

    def _grid_with_bar(self, page: Page, row: int, column: int, values: Floats, unit: str) -> Box:
        box = self._grid.draw(page.canvas, _slot(page, row, column, self._grid.room_left), values)
        height = max(box.height, 40)  # a strip of contacts is too low for the bar's ticks
        beside = Box(box.left, box.middle[1] - height / 2, box.width, height)
        scales.bar_beside(page.canvas, beside, scales.limit_of(values), unit)
        return box

    def _pair_row(self, titles: list[str]) -> Row:
        side = SLOT - self._pairs.room_left - scales.ROOM_BESIDE
        return Row(side, titles, max(self._pairs.room_below, BELOW_GRID))

    def _page(self, rows: list[Row], topic: str, footer: str) -> Page:
        outline = (
            " Black outline: the resection." if self.electrodes["resected"].eq(True).any() else ""
        )
        footer = f"{footer} Grids are rows by columns.{outline}"
        return Page(rows, f"{self.subject}: {topic}", footer, self.simulated)

    def _values(self, band: str = "", estimator: str = "") -> pd.DataFrame:
        return where(
            self.electrodes, band=band or self._bands[0], estimator=estimator or self._estimators[0]
        )

    def _entries(self, band: str, fixed: str, estimator: str = "") -> pd.DataFrame:
        return self.maps.iloc[self._map_rows[band, estimator or self._estimators[0], fixed]]

    @cached_property
    def _map_rows(self) -> dict[Any, Any]:
        return dict(self.maps.groupby(["band", "estimator", "fixed"]).indices)

    @cached_property
    def _bands(self) -> list[str]:
        return list(self.electrodes["band"].unique())

    @cached_property
    def _estimators(self) -> list[str]:
        return list(self.electrodes["estimator"].unique())

    @cached_property
    def _channels(self) -> list[str]:
        return list(self.electrodes["channel"].unique())

    @cached_property
    def _fixed(self) -> dict[str, str]:
        return dict(zip(self.maps["fixed"], self.maps["criterion"], strict=True))

    @cached_property
    def _grid(self) -> grids.GridMap:
        return grids.GridMap(self._values())

    @cached_property
    def _pairs(self) -> grids.PairMap:
        return grids.PairMap(self._channels)

    @cached_property
    def _index_row(self) -> Row:
        return Row(72, [label for label, _, _ in INDICES.values()], BELOW_GRID)


def _slot(page: Page, row: int, column: int, room_left: float) -> Box:
    """A quarter of the row, less the room for ticks on the left and a colour bar on the right."""
    return page.room(row, MARGIN + column * SLOT + room_left, SLOT - room_left - scales.ROOM_BESIDE)


def _title(text: str) -> str:
    return textwrap.fill(text, 24)
