"""Every subject's values, by condition and group, or against a score."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from eeginfo.arrays import Floats
from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.studies.contrast.designs.grids import Grid
from eeginfo.studies.contrast.layout import Layout

INCHES_PER_COLUMN, NARROWEST_PANEL, PANEL_HEIGHT = 0.4, 1.7, 1.75
JITTER = 0.36
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def values_figure(
    values: pd.DataFrame, design: pd.DataFrame, excluded: Sequence[str], layout: Layout
) -> Figure:
    """A group's conditions stand side by side, and a line joins each subject's points."""
    grid, count = Grid(design, layout), len(layout.conditions)
    is_excluded = _excluded(design, excluded)
    columns = np.arange(max(1, len(layout.groups)))[:, None] * (count + 0.4) + np.arange(count)
    # These steps spread the points evenly, whatever their number.
    jitter = JITTER * (np.arange(len(is_excluded)) * GOLDEN_RATIO % 1 - 0.5)
    x = columns[grid.group_of] + jitter[:, None]
    names = layout.conditions * len(columns) if layout.paired else layout.groups or [""]
    figure, panels = _panels(layout, max(NARROWEST_PANEL, 0.6 + INCHES_PER_COLUMN * columns.size))
    for axes, (_, _, y) in zip(panels, grid.measures(values), strict=True):
        _draw_subjects(axes, x, y, grid, is_excluded, by_condition=False)
        for group, places in enumerate(columns):
            medians = pd.DataFrame(y[(grid.group_of == group) & ~is_excluded]).median()
            axes.hlines(medians, places - 0.33, places + 0.33, color="black", linewidth=1.2)
        labels = [style.wrapped(spoken(name), 0.8) for name in names]
        tilted = columns.size > 2 and max(len(word) for t in labels for word in t.split()) > 6
        look = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if tilted else {}
        axes.set_xticks(columns.ravel(), [t if tilted else t.replace(" ", "\n") for t in labels])
        for label in axes.get_xticklabels():
            label.update(look)
        axes.set_xlim(-0.6, columns.max() + 0.6)
    _legend(figure, layout, excluded, {"median": Line2D([], [], color="black")})
    return figure


def score_figure(
    values: pd.DataFrame, design: pd.DataFrame, excluded: Sequence[str], score: str, layout: Layout
) -> Figure:
    grid, is_excluded = Grid(design, layout), _excluded(design, excluded)
    x = grid.numbers(score)
    figure, panels = _panels(layout, NARROWEST_PANEL)
    for axes, (_, _, y) in zip(panels, grid.measures(values), strict=True):
        _draw_subjects(axes, x, y, grid, is_excluded, by_condition=True)
        axes.set_xlabel(style.wrapped(spoken(score), NARROWEST_PANEL))
    marks = {
        spoken(name): Line2D([], [], color=style.GREY, marker=style.marker(index), linestyle="")
        for index, name in enumerate(layout.conditions)
    }
    _legend(figure, layout, excluded, marks if layout.paired else {})
    return figure


def _excluded(design: pd.DataFrame, excluded: Sequence[str]) -> np.ndarray:
    """In the order of a Grid's subjects."""
    return design["subject"].drop_duplicates().sort_values().isin(excluded).to_numpy()


def _panels(layout: Layout, width: float) -> tuple[Figure, Iterator[Axes]]:
    """One for each variant and measure. A variant starts a new row."""
    fitting = max(1, int(style.PAGE / width))
    count, variants = len(layout.measures), len(layout.variants)
    rows_each = math.ceil(count / fitting)
    columns = math.ceil(count / rows_each)
    size = max(style.COLUMN, min(style.PAGE, 1.3 * width * columns), width)
    figure = style.new_figure(size, 0.5 + PANEL_HEIGHT * rows_each * variants, layout.simulated)
    panels = []
    for index, variant in enumerate(layout.variants):
        for place, measure in enumerate(layout.measures, start=1 + index * rows_each * columns):
            axes = figure.add_subplot(rows_each * variants, columns, place)
            axes.set_title(style.wrapped(spoken(variant), width), color=style.GREY, size=7)
            axes.set_ylabel(layout.label_with_unit(measure))
            axes.set_visible(measure in layout.measures_in(variant))
            panels.append(axes)
    return figure, iter(panels)


def _draw_subjects(
    axes: Axes, x: Floats, y: Floats, grid: Grid, is_excluded: np.ndarray, by_condition: bool
) -> None:
    """`x` and `y` are subjects x conditions."""
    if np.isnan(x + y).all():
        axes.text(0.5, 0.5, "NA", transform=axes.transAxes, ha="center")
        axes.set_yticks([])
        return
    ink = style.thinning(len(x))
    for group in np.unique(grid.group_of):
        own, colour = (grid.group_of == group) & ~is_excluded, style.colour(group)
        paths = [path[~np.isnan(path).any(axis=1)] for path in np.dstack([x[own], y[own]])]
        lines = LineCollection(paths, colors=colour, alpha=0.35 * ink, linewidths=0.5)
        axes.add_collection(lines, autolim=False)
        for index in range(x.shape[1]):
            mark = style.marker(index if by_condition else group)
            axes.plot(x[own, index], y[own, index], mark, c=colour, ms=3 * ink, mew=0, alpha=0.75)
    axes.plot(x[is_excluded].ravel(), y[is_excluded].ravel(), "x", color=style.GREY, ms=3, mew=0.7)


def _legend(
    figure: Figure, layout: Layout, excluded: Sequence[str], more: dict[str, Line2D]
) -> None:
    looks = [
        (spoken(name), Line2D([], [], color=style.colour(index), linewidth=4))
        for index, name in enumerate(layout.groups or ["one subject"])
    ]
    looks += more.items()
    if excluded:
        looks.append(("excluded", Line2D([], [], color=style.GREY, marker="x", linestyle="")))
    labels, handles = [style.wrapped(name, 1.2) for name, _ in looks], [look for _, look in looks]
    columns = 3 if figure.get_figwidth() < style.PAGE else 6
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, markerscale=0.6)
