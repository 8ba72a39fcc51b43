"""Every measure against every other (Figures S3 and S4).

All panels share one Axes, in which each is a unit square: an Axes of its own costs a panel 70 ms.
"""

import textwrap
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from eeginfo.arrays import Floats
from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.studies.contrast.layout import Layout

SMALLEST_PANEL, MARGIN, WIDEST = 0.9, 0.9, 16
# From one panel to the next, and a tick's length in inches.
STEP, TICK = 1.12, 0.045
LOOKS: dict[str, dict[str, Any]] = {
    "first": {"markeredgecolor": style.colour(0), "markerfacecolor": "none"},
    "second": {"markeredgecolor": style.colour(1), "markerfacecolor": style.colour(1)},
}


def scatter_figure(differences: pd.DataFrame, variant: str, layout: Layout) -> Figure:
    """Open points are the first condition and filled points the second."""
    names = layout.measures
    size = max(1, len(names) - 1)
    width = style.COLUMN if size <= 2 else min(WIDEST, max(style.PAGE, SMALLEST_PANEL * size))
    figure = style.new_figure(width, width + 0.2, layout.simulated, spoken(variant).capitalize())
    if len(names) < 2 or differences.empty:
        figure.text(0.5, 0.5, "This figure needs two measures and one subject.", ha="center")
        return figure

    values = differences[differences["variant"] == variant].pivot(
        index="subject", columns="measure", values=list(LOOKS)
    )
    limits = [_limits(values.xs(name, axis=1, level=1).to_numpy(float)) for name in names]
    low, high = np.transpose(limits)
    shares = [(values[side][names].to_numpy(float) - low) / (high - low) for side in LOOKS]
    xs, ys = np.array(list(combinations(range(len(names)), 2))).T
    corners = np.column_stack([xs, size - ys]) * STEP

    axes, panel = _canvas(figure, size)
    ink = style.thinning(len(values)) * min(1, panel / 0.7)
    for own, look in zip(shares, LOOKS.values(), strict=True):
        x, y = (own[:, xs] + corners[:, 0]).ravel(), (own[:, ys] + corners[:, 1]).ravel()
        axes.plot(x, y, "o", markersize=3 * ink, markeredgewidth=0.6 * ink**0.5, alpha=0.8, **look)
    is_empty = np.isnan([own[:, xs] + own[:, ys] for own in shares]).all(axis=(0, 1))
    for x, y in corners[is_empty] + 0.5:
        axes.text(x, y, "NA", ha="center", va="center", size=min(8, 12 * panel))

    ticks = [_ticks(*ends) for ends in limits]
    lines, tick = [], TICK / panel
    for (x, y), across, up in zip(corners, xs, ys, strict=True):
        lines.append([(x, y + 1), (x, y), (x + 1, y)])
        lines += [[(x + place, y), (x + place, y - tick)] for place in ticks[across]]
        lines += [[(x, y + place), (x - tick, y + place)] for place in ticks[up]]
    axes.add_collection(LineCollection(lines, colors="black", linewidths=0.6, clip_on=False))
    _label(axes, ticks, layout, panel)

    labels = [style.wrapped(spoken(name), 1.4) for name in layout.conditions]
    place: dict[str, Any] = {"loc": "lower center", "ncols": 2}
    if size > 1:
        place = {"loc": "upper right", "bbox_to_anchor": (0.98, 0.92), "fontsize": 8}
    figure.legend(axes.lines, labels, markerscale=1 / ink, **place)
    return figure


def _canvas(figure: Figure, size: int) -> tuple[Axes, float]:
    """And a panel's width in inches."""
    figure.set_layout_engine(None)
    width, height = figure.get_size_inches()
    bottom = MARGIN + 0.25 if size == 1 else MARGIN  # a lone panel has the legend below it
    inner = width - MARGIN - 0.15
    axes = figure.add_axes(
        (MARGIN / width, bottom / height, inner / width, 1 - (bottom + 0.35) / height)
    )
    extent = STEP * (size - 1) + 1
    axes.set(xlim=(0, extent), ylim=(0, extent), autoscale_on=False)
    axes.set_axis_off()
    return axes, inner / extent


def _label(axes: Axes, ticks: list[dict[float, str]], layout: Layout, panel: float) -> None:
    size, near = len(layout.measures) - 1, -1.8 * TICK / panel
    small: dict[str, Any] = {"size": min(7, 12 * panel)}
    name: dict[str, Any] = {"size": min(8, 11 * panel), "ha": "center", "va": "center"}
    turned = 90 if size > 4 else 0
    for index, measure in enumerate(layout.measures):
        label = layout.label_with_unit(measure, "\n")
        if size > 2:
            label = "\n".join(
                line if "$" in line else textwrap.fill(line, 14) for line in label.splitlines()
            )
        if index < size:
            for place, text in ticks[index].items():
                axes.text(
                    index * STEP + place,
                    near,
                    text,
                    ha="center",
                    va="top",
                    rotation=turned,
                    **small,
                )
            axes.text(index * STEP + 0.5, (-0.65 if turned else -0.42) / panel, label, **name)
        if index > 0:
            bottom = (size - index) * STEP
            for place, text in ticks[index].items():
                axes.text(near, bottom + place, text, ha="right", va="center", **small)
            axes.text(-0.66 / panel, bottom + 0.5, label, rotation=90, **name)


def _ticks(low: float, high: float) -> dict[float, str]:
    """The text at each share of the panel."""
    values = MaxNLocator(3).tick_values(low, high)
    inside = [
        0.0 if abs(value) < 1e-9 * (high - low) else value
        for value in values
        if low <= value <= high
    ]
    return {(value - low) / (high - low): f"{value:g}".replace("-", "−") for value in inside}


def _limits(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if known.size else (0, 0)
    padding = 0.08 * (high - low or abs(high) or 1)
    return low - padding, high + padding
