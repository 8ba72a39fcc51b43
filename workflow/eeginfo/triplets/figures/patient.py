"""One patient's Figures 1 to 4 and 6."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.triplets.figures import grids

# Synergy is drawn with its sign, so that one colour scale serves for both.
INDICES = {
    "redundancy": ("Redundancy R", "bits", 1),
    "synergy": ("Synergy, as −S", "bits", -1),
    "entropy": ("Entropy", "bits", 1),
    "lsi": ("Local synchronisation", "mean |r|", 1),
}
ESTIMATOR_NAMES = {"gaussian": "Gaussian", "binned": "binned"}
TOP_ELECTRODES = 6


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
        figure = self._figure(3.9, f"{self._bands[0]}, {ESTIMATOR_NAMES[self._estimators[0]]}")
        layout = figure.add_gridspec(2, len(INDICES), height_ratios=[1.1, 1])
        axes, values = figure.add_subplot(layout[0, :]), self._values()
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
        self._index_maps([figure.add_subplot(layout[1, i]) for i in range(len(INDICES))], values)
        self._footer(figure, "Dots: the six highest.")
        return figure

    def figure_3(self) -> Figure:
        fixed = next(
            (z for z, why in self._fixed.items() if "resected" in why), next(iter(self._fixed))
        )
        return self._maps_and_grids([(band, fixed, band) for band in self._bands], f"Z = {fixed}")

    def figure_4(self) -> Figure:
        columns = min(len(self._bands), 6)
        rows = math.ceil(len(self._bands) / columns)
        figure = self._figure(0.7 + 3.3 * rows, ESTIMATOR_NAMES[self._estimators[0]])
        layout = figure.add_gridspec(2 * rows, columns)
        for half, name in enumerate(["redundancy", "synergy"]):
            label, unit, sign = INDICES[name]
            for index, band in enumerate(self._bands):
                row, column = divmod(index, columns)
                axes, values = (
                    figure.add_subplot(layout[half * rows + row, column]),
                    self._values(band),
                )
                image = grids.grid_map(axes, values, sign * values[name])
                axes.set(title=band, ylabel="" if column else label)
                grids.colour_bar(image, axes, unit, below=True)
        self._footer(figure, "Each map has its own scale.")
        return figure

    def figure_6(self) -> Figure:
        fixed = list(self._fixed)[:4]
        figure = self._figure(0.5 + 1.6 * (len(self._estimators) + 1), self._bands[0])
        layout = figure.add_gridspec(len(self._estimators) + 1, len(INDICES))
        for row, estimator in enumerate(self._estimators):
            for column, channel in enumerate(fixed):
                axes = figure.add_subplot(layout[row, column])
                self._ii(axes, self._entries(self._bands[0], channel, estimator))
                axes.set_title(style.wrapped(f"Z = {channel}, {ESTIMATOR_NAMES[estimator]}", 1.6))
        last = "binned" if "binned" in self._estimators else self._estimators[-1]
        panels = [figure.add_subplot(layout[-1, column]) for column in range(len(INDICES))]
        self._index_maps(panels, self._values(estimator=last))
        self._footer(figure, f"Grids: {ESTIMATOR_NAMES[last]} estimator; dots are the six highest.")
        return figure

    def _maps_and_grids(self, cases: list[tuple[str, str, str]], topic: str) -> Figure:
        rows = math.ceil(len(cases) / 2)
        figure = self._figure(0.6 + 1.65 * rows, f"{topic}, {ESTIMATOR_NAMES[self._estimators[0]]}")
        for index, (band, fixed, title) in enumerate(cases):
            left, right = (figure.add_subplot(rows, 4, 2 * index + side) for side in (1, 2))
            entries, values = self._entries(band, fixed), self._values(band)
            self._ii(left, entries)
            left.set_title(style.wrapped(title, 1.6))
            is_fixed = (values["channel"] == fixed).to_numpy()
            shared = entries["ii"][entries["x"] == fixed].to_numpy()
            image = grids.grid_map(right, values, np.where(is_fixed, 0, shared))
            grids.mark(right, values[is_fixed], "*")
            grids.colour_bar(image, right, "I(X; Z), bits")
            right.set_title(f"H(Z) = {shared[is_fixed][0]:.2f} bits".replace("-", "−"), size=7)
        self._footer(
            figure,
            "Left: II(X, Y, Z), white where not significant; on the diagonal and at Z it is "
            "I(X; Z). Star: Z.",
        )
        return figure

    def _ii(self, axes: Axes, entries: pd.DataFrame) -> None:
        image = grids.ii_panel(axes, entries, self._channels, grids.ii_scale(entries))
        grids.colour_bar(image, axes, "II, bits", extend="max")

    def _index_maps(self, panels: list[Axes], values: pd.DataFrame) -> None:
        for axes, (name, (label, unit, sign)) in zip(panels, INDICES.items(), strict=True):
            # Zero entropy means nothing for a continuous signal, so centre that map on its mean.
            zero = 0
            if name == "entropy":
                zero, unit = values[name].mean(), "bits from the mean"
            grids.colour_bar(grids.grid_map(axes, values, sign * values[name] - zero), axes, unit)
            grids.mark(axes, values[values[name] != 0].nlargest(TOP_ELECTRODES, name))
            axes.set_title(label)

    def _figure(self, height: float, topic: str) -> Figure:
        return style.new_figure(style.PAGE, height, self.simulated, f"{self.subject}: {topic}")

    def _footer(self, figure: Figure, text: str) -> None:
        outline = (
            " Black outline: the resection." if self.electrodes["resected"].eq(True).any() else ""
        )
        figure.supxlabel(
            style.wrapped(f"{text} Grids are rows by columns.{outline}".strip(), 9.2), size=7
        )

    def _values(self, band: str = "", estimator: str = "") -> pd.DataFrame:
        return where(
            self.electrodes, band=band or self._bands[0], estimator=estimator or self._estimators[0]
        )

    def _entries(self, band: str, fixed: str, estimator: str = "") -> pd.DataFrame:
        return where(self.maps, band=band, fixed=fixed, estimator=estimator or self._estimators[0])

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
