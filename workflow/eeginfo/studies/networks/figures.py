"""The figures of the networks study, for one method and band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from eeginfo.core.npz import Arrays
from eeginfo.publishing import style

METRIC_LABELS = {
    "diameter": "Diameter (1/weight)",
    "eccentricity": "Mean eccentricity (1/weight)",
    "radius": "Radius (1/weight)",
    "efficiency": "Global efficiency (weight)",
}
EDGES_PER_CHANNEL = 1.5
MOST_NAMED_CHANNELS = 32
# Left open, a title's place is sought anew in each pass over the figure.
TITLE_Y = 1


@dataclass(frozen=True)
class NetworkFigures:
    """The tables hold only this method and band."""

    title: str
    groups: Sequence[str]
    graphs: Arrays
    subjects: pd.DataFrame
    mds: pd.DataFrame
    separation: pd.DataFrame
    split_half: pd.DataFrame
    positions: pd.DataFrame
    simulated: bool

    def figure_s1(self) -> Figure:
        return self._distances("all", ["omst"], "")

    def figure_s3(self) -> Figure:
        if (self.mds["subset"] == "sex_matched").any():
            return self._distances("sex_matched", ["omst", "mst"], ", sex-matched subgroups")
        return self._distances(
            "all", ["omst", "mst"], ", all subjects (matching by sex not possible)"
        )

    def figure_s2(self) -> Figure:
        rows = self.split_half[self.split_half["filter"] == "omst"]
        split = (
            "sex-matched halves" if rows["sex_matched"].all() else "random halves (no sex given)"
        )
        figure = style.new_figure(style.PAGE, 2.9, self.simulated, f"{self.title}, OMST: {split}")
        places = np.arange(len(self.groups))
        for axes, (metric, label) in zip(figure.subplots(1, 4), METRIC_LABELS.items(), strict=True):
            values = rows[rows["metric"] == metric]
            for index, half in enumerate("ab"):
                look: dict[str, Any] = {
                    "color": style.colour(index),
                    "ms": 3.5,
                    "label": f"Half {half.upper()}",
                }
                x, mean, sd = (
                    places + 0.3 * (index - 0.5),
                    values[f"mean_{half}"],
                    values[f"sd_{half}"],
                )
                axes.errorbar(x, mean, sd, fmt=style.marker(index), elinewidth=0.8, **look)
            names = (style.wrapped(group, 1) for group in self.groups)
            labels = [f"{name}\n{_p(p)}" for name, p in zip(names, values["p"], strict=True)]
            axes.set_xticks(places, labels, rotation=90 if len(places) > 2 else 0)
            axes.set(ylabel=label, xlim=(-0.5, len(places) - 0.5))
        handles, names_of_halves = figure.axes[0].get_legend_handles_labels()
        figure.legend(
            handles,
            [f"{n}: mean ± SD" for n in names_of_halves],
            loc="outside lower center",
            ncols=2,
        )
        return figure

    def figure_graphs(self) -> Figure:
        points = self.positions[["right", "front"]].to_numpy(float)
        placed = np.isfinite(points).all(axis=1)
        on_head = placed.mean() > 0.5
        if not on_head:
            angles = np.linspace(0, 2 * np.pi, len(points), endpoint=False)
            points, placed = np.column_stack([np.sin(angles), np.cos(angles)]), np.ones_like(placed)
        remark = "" if on_head else " (positions unknown)"
        if not placed.all():
            remark += f" ({(~placed).sum()} channels without a position left out)"
        columns = min(len(self.groups), 4)
        rows = math.ceil(len(self.groups) / columns)
        title = f"{self.title}: the strongest edges of each group's mean OMST graph{remark}"
        figure = style.new_figure(
            style.PAGE, 0.6 + min(3, 6.6 / columns) * rows, self.simulated, title
        )

        omst, membership = self.graphs["omst"], self.subjects["group"].to_numpy()
        a, b = np.nonzero(np.triu(np.outer(placed, placed), 1))
        means = [omst[membership == group].mean(axis=0)[a, b] for group in self.groups]
        top = float(np.max(means)) or 1
        for index, (group, weights) in enumerate(zip(self.groups, means, strict=True), start=1):
            axes = figure.add_subplot(rows, columns, index, aspect="equal")
            strongest = np.argsort(weights, kind="stable")[
                -round(EDGES_PER_CHANNEL * placed.sum()) :
            ]
            ends = np.stack([points[a[strongest]], points[b[strongest]]], axis=1)
            widths = 0.2 + 2.2 * weights[strongest] / top
            lines = LineCollection(
                list(ends), array=weights[strongest], cmap="viridis_r", linewidths=widths
            )
            lines.set_clim(0, top)
            axes.add_collection(lines)
            self._head(axes, points[placed], self.positions["channel"][placed], on_head)
            axes.set_title(
                style.wrapped(f"{group} (n = {(membership == group).sum()})", 1.6), y=TITLE_Y
            )
        figure.colorbar(lines, ax=figure.axes, shrink=0.7, label="Mean weight")
        return figure

    def _head(self, axes: Axes, points: Any, names: Sequence[str], outline: bool) -> None:
        if outline:
            axes.add_patch(Circle((0, 0), 1, fill=False, linewidth=0.6))
            axes.plot([-0.12, 0, 0.12], [0.993, 1.13, 0.993], color="black", linewidth=0.6)
        axes.plot(*points.T, "o", color="black", markersize=1.5)
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0.3}
        if len(points) <= MOST_NAMED_CHANNELS:
            for (x, y), name in zip(points, names, strict=True):
                short = style.wrapped(name.removeprefix("EEG ").strip("."), 1)
                axes.text(x, y, short, size=5.5, ha="center", va="center", bbox=box)
        axes.set_axis_off()

    def _distances(self, subset: str, filters: list[str], remark: str) -> Figure:
        height = 0.7 + 2.5 * len(filters)
        figure = style.new_figure(style.PAGE, height, self.simulated, self.title + remark)
        grid = figure.subplots(len(filters), 3, squeeze=False, width_ratios=[1.25, 1, 1])
        for (matrix, *views), name in zip(grid, filters, strict=True):
            points = self.mds[(self.mds["subset"] == subset) & (self.mds["filter"] == name)]
            by_group = {
                g: points[points["group"] == g] for g in self.groups if g in set(points["group"])
            }
            self._matrix(matrix, name, by_group)
            for axes, vertical in zip(views, ["r2", "r3"], strict=True):
                for group, members in by_group.items():
                    index = self.groups.index(group)
                    axes.plot(
                        members["r1"],
                        members[vertical],
                        style.marker(index),
                        ms=3,
                        alpha=0.8,
                        color=style.colour(index),
                        label=style.wrapped(group, 1.3),
                    )
                axes.set(xlabel="MDS axis 1", ylabel=f"MDS axis {vertical[1]}")
                axes.set_aspect("equal", adjustable="datalim")
            tests = self.separation
            test = tests[(tests["subset"] == subset) & (tests["filter"] == name)].iloc[0]
            views[0].set_title(f"Stress {100 * points['stress'].iloc[0]:.1f}%", y=TITLE_Y)
            views[1].set_title(f"PERMANOVA\nHolm {_p(test['p_holm'])}", y=TITLE_Y)
        figure.legend(*grid[0, 1].get_legend_handles_labels(), loc="outside lower center", ncols=4)
        return figure

    def _matrix(self, axes: Axes, name: str, by_group: dict[str, pd.DataFrame]) -> None:
        numbers = {subject: number for number, subject in enumerate(self.subjects["subject"])}
        order = [
            numbers[subject] for members in by_group.values() for subject in members["subject"]
        ]
        distances = self.graphs[f"gdd_{name}"][np.ix_(order, order)]
        image = axes.imshow(
            np.where(np.eye(len(order)), np.nan, distances), interpolation="nearest"
        )
        edges = np.cumsum([0, *map(len, by_group.values())]) - 0.5
        for edge in edges[1:-1]:
            axes.axhline(edge, color="white", linewidth=0.8)
            axes.axvline(edge, color="white", linewidth=0.8)
        centres, labels = (edges[1:] + edges[:-1]) / 2, [style.wrapped(g, 0.9) for g in by_group]
        axes.set_xticks(centres, labels, rotation=90 if len(labels) > 2 else 0)
        axes.set_yticks(centres, labels)
        axes.set_title(f"{name.upper()} diffusion distance", y=TITLE_Y)
        axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.05, 1)))


def _p(p: float) -> str:
    if math.isnan(p):
        return "p: NA"
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"
