"""The figures of Dimitriadis et al., which compare groups in one method, band and condition."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from eeginfo.core.names import spaced
from eeginfo.core.npz import Arrays
from eeginfo.inference.comparison import EVERYONE
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.studies.networks.figures.head import ChannelLayout
from eeginfo.studies.networks.terms import PAPER_MEANINGS

METRIC_LABELS = {
    "diameter": "Diameter (1/weight)",
    "eccentricity": "Mean eccentricity (1/weight)",
    "radius": "Radius (1/weight)",
    "efficiency": "Global efficiency (weight)",
}
EDGES_PER_CHANNEL = 1.5
# A fixed height keeps Matplotlib from recomputing each title's position in every layout pass.
TITLE_Y = 1


@dataclass(frozen=True)
class NetworkFigures:
    """Draws the figures. Each public method returns the figure of its name.

    `graphs` has arrays of `graphs.npz`, and the tables are the published ones, all cut to one
    method, band and condition.
    """

    title: str
    groups: Sequence[str]
    graphs: Arrays
    subjects: pd.DataFrame
    mds: pd.DataFrame
    separation: pd.DataFrame
    split_half: pd.DataFrame
    positions: pd.DataFrame
    simulated: bool

    @classmethod
    def of_case(
        cls,
        method: str,
        band: str,
        groups: Sequence[str],
        graphs: Arrays,
        tables: Mapping[str, pd.DataFrame],
        simulated: bool,
    ) -> "NetworkFigures":
        """Select one method and band from the whole `tables`, in their first condition."""
        condition = tables["mds"]["condition"].iloc[0]
        key = {"method": method, "band": band, "condition": condition}
        title = f"{method.upper() if method in PAPER_MEANINGS else method}, {band}"
        if condition != EVERYONE:
            title += f", {spaced(condition)}"
        in_condition = graphs["conditions"] == condition
        arrays = {"omst": graphs["omst"][in_condition]}
        for name in ("gdd_omst", "gdd_mst"):
            arrays[name] = graphs[name][np.ix_(in_condition, in_condition)]
        subjects = tables["subjects"].set_index("subject").loc[graphs["subjects"][in_condition]]
        mds, separation, halves = (
            where(tables[name], **key) for name in ("mds", "separation", "split_half")
        )
        return cls(
            title,
            groups,
            arrays,
            subjects.reset_index(),
            mds,
            separation,
            halves,
            tables["positions"],
            simulated,
        )

    def figure_s1(self) -> Figure:
        """Draw the distances between OMST graphs, and their MDS."""
        return self._distance_figure("all", ["omst"], "")

    def figure_s3(self) -> Figure:
        """Draw the distances for OMST and for a single tree, in sex-matched subgroups if any."""
        if (self.mds["subset"] == "sex_matched").any():
            return self._distance_figure("sex_matched", ["omst", "mst"], ", sex-matched subgroups")
        return self._distance_figure(
            "all", ["omst", "mst"], ", all subjects (matching by sex not possible)"
        )

    def figure_s2(self) -> Figure:
        """Draw the graph metrics in the two halves of each group."""
        rows = where(self.split_half, filter="omst")
        split = (
            "sex-matched halves" if rows["sex_matched"].all() else "random halves (no sex given)"
        )
        figure = style.new_figure(style.PAGE, 2.9, self.simulated, f"{self.title}, OMST: {split}")
        ticks = np.arange(len(self.groups))
        for axes, (metric, label) in zip(figure.subplots(1, 4), METRIC_LABELS.items(), strict=True):
            values = where(rows, metric=metric)
            for index, half in enumerate("ab"):
                axes.errorbar(
                    ticks + 0.3 * (index - 0.5),
                    values[f"mean_{half}"],
                    values[f"sd_{half}"],
                    fmt=style.marker(index),
                    elinewidth=0.8,
                    color=style.colour(index),
                    ms=3.5,
                    label=f"Half {half.upper()}: mean ± SD",
                )
            names = (style.wrapped(group, 1) for group in self.groups)
            labels = [f"{name}\n{_p_label(p)}" for name, p in zip(names, values["p"], strict=True)]
            axes.set_xticks(ticks, labels, rotation=90 if len(ticks) > 2 else 0)
            axes.set(ylabel=label, xlim=(-0.5, len(ticks) - 0.5))
        handles, labels = figure.axes[0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=2)
        return figure

    def figure_graphs(self) -> Figure:
        """Draw the strongest edges of each group's mean graph, on a head or else on a circle."""
        layout = ChannelLayout.of(self.positions)
        points, has_position, remark = layout.points, layout.placed, layout.remark
        columns = min(len(self.groups), 4)
        rows = math.ceil(len(self.groups) / columns)
        title = f"{self.title}: the strongest edges of each group's mean OMST graph{remark}"
        figure = style.new_figure(
            style.PAGE, 0.6 + min(3, 6.6 / columns) * rows, self.simulated, title
        )

        omst, membership = self.graphs["omst"], self.subjects["group"].to_numpy()
        a, b = np.nonzero(np.triu(np.outer(has_position, has_position), 1))
        means = [omst[membership == group].mean(axis=0)[a, b] for group in self.groups]
        max_weight = float(np.max(means)) or 1
        n_edges = round(EDGES_PER_CHANNEL * has_position.sum())
        for index, (group, weights) in enumerate(zip(self.groups, means, strict=True), start=1):
            axes = figure.add_subplot(rows, columns, index, aspect="equal")
            strongest = np.argsort(weights, kind="stable")[-n_edges:]
            ends = np.stack([points[a[strongest]], points[b[strongest]]], axis=1)
            widths = 0.2 + 2.2 * weights[strongest] / max_weight
            lines = LineCollection(
                list(ends), array=weights[strongest], cmap="viridis_r", linewidths=widths
            )
            lines.set_clim(0, max_weight)
            axes.add_collection(lines)
            layout.draw(axes)
            axes.set_title(
                style.wrapped(f"{group} (n = {(membership == group).sum()})", 1.6), y=TITLE_Y
            )
        figure.colorbar(lines, ax=figure.axes, shrink=0.7, label="Mean weight")
        return figure

    def _distance_figure(self, subset: str, filters: list[str], remark: str) -> Figure:
        """Draw one row for each filter: the distance matrix, and two views of its MDS."""
        height = 0.7 + 2.5 * len(filters)
        figure = style.new_figure(style.PAGE, height, self.simulated, self.title + remark)
        grid = figure.subplots(len(filters), 3, squeeze=False, width_ratios=[1.25, 1, 1])
        for (matrix, *views), filter_name in zip(grid, filters, strict=True):
            points = where(self.mds, subset=subset, filter=filter_name)
            by_group = {
                group: where(points, group=group)
                for group in self.groups
                if group in set(points["group"])
            }
            self._draw_matrix(matrix, filter_name, by_group)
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
            test = where(self.separation, subset=subset, filter=filter_name).iloc[0]
            views[0].set_title(f"Stress {100 * points['stress'].iloc[0]:.1f}%", y=TITLE_Y)
            views[1].set_title(f"PERMANOVA\nHolm {_p_label(test['p_holm'])}", y=TITLE_Y)
        figure.legend(*grid[0, 1].get_legend_handles_labels(), loc="outside lower center", ncols=4)
        return figure

    def _draw_matrix(self, axes: Axes, filter_name: str, by_group: dict[str, pd.DataFrame]) -> None:
        numbers = {subject: number for number, subject in enumerate(self.subjects["subject"])}
        order = [
            numbers[subject] for members in by_group.values() for subject in members["subject"]
        ]
        distances = self.graphs[f"gdd_{filter_name}"][np.ix_(order, order)]
        image = axes.imshow(
            np.where(np.eye(len(order)), np.nan, distances), interpolation="nearest"
        )
        borders = np.cumsum([0, *map(len, by_group.values())]) - 0.5
        for border in borders[1:-1]:
            axes.axhline(border, color="white", linewidth=0.8)
            axes.axvline(border, color="white", linewidth=0.8)
        centres = (borders[1:] + borders[:-1]) / 2
        labels = [style.wrapped(group, 0.9) for group in by_group]
        axes.set_xticks(centres, labels, rotation=90 if len(labels) > 2 else 0)
        axes.set_yticks(centres, labels)
        axes.set_title(f"{filter_name.upper()} diffusion distance", y=TITLE_Y)
        axes.figure.colorbar(image, cax=axes.inset_axes((1.04, 0, 0.05, 1)))


def no_groups_figure(simulated: bool) -> Figure:
    """Stand in for a figure whose file the rule must write, where there is nothing to draw."""
    figure = style.new_figure(style.COLUMN, 0.6, simulated)
    figure.text(0.5, 0.3, "No condition has two subjects in every group.", ha="center")
    return figure


def _p_label(p: float) -> str:
    if math.isnan(p):
        return "p: NA"
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"
