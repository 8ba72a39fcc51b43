"""A scatter matrix of the measures (Figures S3 and S4 of Darmon et al.).

An Axes takes 70 ms to draw, so all panels share one. Each panel is a unit square in it, with its
frame and ticks drawn by hand.
"""

import textwrap
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from eeginfo.arrays import Floats
from eeginfo.core.names import spaced
from eeginfo.publishing import style
from eeginfo.studies.contrast.layout import Layout

# In inches.
MIN_PANEL_WIDTH = 0.9
MAX_FIGURE_WIDTH = 16
MARGIN = 0.9
TICK_LENGTH = 0.045
# From one panel's corner to the next, in panel widths.
STEP = 1.12
# By the columns of differences.tsv that hold the two conditions' values.
MARKER_STYLES: dict[str, dict[str, Any]] = {
    "first": {"markeredgecolor": style.colour(0), "markerfacecolor": "none"},
    "second": {"markeredgecolor": style.colour(1), "markerfacecolor": style.colour(1)},
}


def scatter_figure(differences: pd.DataFrame, variant: str, layout: Layout) -> Figure:
    """Plot every pair of measures. The first condition's points are open, the second's filled."""
    measures = layout.measures
    n_columns = max(1, len(measures) - 1)
    width = style.COLUMN
    if n_columns > 2:
        width = min(MAX_FIGURE_WIDTH, max(style.PAGE, MIN_PANEL_WIDTH * n_columns))
    figure = style.new_figure(width, width + 0.2, layout.simulated, spaced(variant).capitalize())
    if len(measures) < 2 or differences.empty:
        figure.text(0.5, 0.5, "This figure needs two measures and one subject.", ha="center")
        return figure

    values = differences[differences["variant"] == variant].pivot(
        index="subject", columns="measure", values=list(MARKER_STYLES)
    )
    limits = [_limits(values.xs(name, axis=1, level=1).to_numpy(float)) for name in measures]
    low, high = np.transpose(limits)
    # For each condition, subjects x measures, scaled to lie between 0 and 1.
    scaled = [
        (values[side][measures].to_numpy(float) - low) / (high - low) for side in MARKER_STYLES
    ]
    # For each panel, the measures on its axes and its lower left corner.
    on_x, on_y = np.array(list(combinations(range(len(measures)), 2))).T
    corners = np.column_stack([on_x, n_columns - on_y]) * STEP

    axes, panel_inches = _add_canvas(figure, n_columns)
    scale = style.thinning(len(values)) * min(1, panel_inches / 0.7)
    sizes: dict[str, Any] = {"markersize": 3 * scale, "markeredgewidth": 0.6 * scale**0.5}
    for points, marker_style in zip(scaled, MARKER_STYLES.values(), strict=True):
        xs = (points[:, on_x] + corners[:, 0]).ravel()
        ys = (points[:, on_y] + corners[:, 1]).ravel()
        axes.plot(xs, ys, "o", alpha=0.8, **sizes, **marker_style)
    is_empty = np.isnan([points[:, on_x] + points[:, on_y] for points in scaled]).all(axis=(0, 1))
    for x, y in corners[is_empty] + 0.5:
        axes.text(x, y, "NA", ha="center", va="center", size=min(8, 12 * panel_inches))

    ticks = [_ticks(*ends) for ends in limits]
    tick_length = TICK_LENGTH / panel_inches
    lines = []
    for (x, y), x_measure, y_measure in zip(corners, on_x, on_y, strict=True):
        lines.append([(x, y + 1), (x, y), (x + 1, y)])
        lines += [[(x + tick, y), (x + tick, y - tick_length)] for tick in ticks[x_measure]]
        lines += [[(x, y + tick), (x - tick_length, y + tick)] for tick in ticks[y_measure]]
    axes.add_collection(LineCollection(lines, colors="black", linewidths=0.6, clip_on=False))
    _draw_labels(axes, ticks, layout, panel_inches)

    labels = [style.wrapped(spaced(name), 1.4) for name in layout.conditions]
    placement: dict[str, Any] = {"loc": "lower center", "ncols": 2}
    if n_columns > 1:
        placement = {"loc": "upper right", "bbox_to_anchor": (0.98, 0.92), "fontsize": 8}
    figure.legend(axes.lines, labels, markerscale=1 / scale, **placement)
    return figure


def _add_canvas(figure: Figure, n_columns: int) -> tuple[Axes, float]:
    """Add the Axes that holds all panels. Return it, and one panel's width in inches."""
    figure.set_layout_engine(None)
    width, height = figure.get_size_inches()
    bottom = MARGIN + 0.25 if n_columns == 1 else MARGIN  # a lone panel has the legend below it
    inner = width - MARGIN - 0.15
    axes = figure.add_axes(
        (MARGIN / width, bottom / height, inner / width, 1 - (bottom + 0.35) / height)
    )
    extent = STEP * (n_columns - 1) + 1
    axes.set(xlim=(0, extent), ylim=(0, extent), autoscale_on=False)
    axes.set_axis_off()
    return axes, inner / extent


def _draw_labels(
    axes: Axes, ticks: list[dict[float, str]], layout: Layout, panel_inches: float
) -> None:
    """Write the tick labels and the measures' names along the bottom and the left edge."""
    n_columns = len(layout.measures) - 1
    tick_offset = -1.8 * TICK_LENGTH / panel_inches
    rotation = 90 if n_columns > 4 else 0
    name_offset = (-0.65 if rotation else -0.42) / panel_inches
    write_tick = partial(axes.text, size=min(7, 12 * panel_inches))
    write_name = partial(axes.text, size=min(8, 11 * panel_inches), ha="center", va="center")
    for index, measure in enumerate(layout.measures):
        label = layout.label_with_unit(measure, "\n")
        if n_columns > 2:
            label = "\n".join(
                line if "$" in line else textwrap.fill(line, 14) for line in label.splitlines()
            )
        if index < n_columns:
            left = index * STEP
            for tick, text in ticks[index].items():
                write_tick(left + tick, tick_offset, text, ha="center", va="top", rotation=rotation)
            write_name(left + 0.5, name_offset, label)
        if index > 0:
            bottom = (n_columns - index) * STEP
            for tick, text in ticks[index].items():
                write_tick(tick_offset, bottom + tick, text, ha="right", va="center")
            write_name(-0.66 / panel_inches, bottom + 0.5, label, rotation=90)


def _ticks(low: float, high: float) -> dict[float, str]:
    """Return the tick labels by their positions in a panel, from 0 to 1."""
    values = MaxNLocator(3).tick_values(low, high)
    inside = [
        0.0 if abs(value) < 1e-9 * (high - low) else value
        for value in values
        if low <= value <= high
    ]
    return {(value - low) / (high - low): f"{value:g}".replace("-", "−") for value in inside}


def _limits(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if finite.size else (0, 0)
    padding = 0.08 * (high - low or abs(high) or 1)
    return low - padding, high + padding
