"""Every measure against every other (Figures S3 and S4)."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from eeginfo.arrays import Floats
from eeginfo.contrast.layout import Layout
from eeginfo.core.names import spoken
from eeginfo.publishing import style

SMALLEST_PANEL, MARGIN = 0.9, 0.9
LOOKS = {
    "first": {"edgecolor": style.colour(0), "facecolor": "none"},
    "second": {"edgecolor": style.colour(1), "facecolor": style.colour(1)},
}


def scatter_figure(differences: pd.DataFrame, variant: str, layout: Layout) -> Figure:
    """Open points are the first condition and filled points the second."""
    names = layout.measures
    size = max(1, len(names) - 1)
    width = style.COLUMN if size <= 2 else max(style.PAGE, SMALLEST_PANEL * size)
    title = spoken(variant).capitalize()
    figure = style.new_figure(width, width + 0.2, layout.simulated, title)
    if len(names) < 2 or differences.empty:
        figure.text(0.5, 0.5, "This figure needs two measures and one subject.", ha="center")
        return figure

    values = differences[differences["variant"] == variant].pivot(
        index="subject", columns="measure", values=list(LOOKS)
    )
    # Fixed margins and limits: laying out dozens of shared axes takes longer than drawing them.
    figure.set_layout_engine(None)
    bottom = MARGIN + 0.25 if size == 1 else MARGIN  # a lone panel has the legend below it
    grid = figure.add_gridspec(
        size,
        size,
        left=MARGIN / width,
        bottom=bottom / (width + 0.2),
        right=1 - 0.15 / width,
        top=1 - 0.35 / width,
        wspace=0.12,
        hspace=0.12,
    )
    limits = {name: _limits(values.xs(name, axis=1, level=1).to_numpy(float)) for name in names}
    ink = style.thinning(len(values))
    for (column, x), (row, y) in combinations(enumerate(names), 2):
        axes = figure.add_subplot(grid[row - 1, column], xlim=limits[x], ylim=limits[y])
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.yaxis.set_major_locator(MaxNLocator(3))
        axes.tick_params(labelbottom=row == size, labelleft=column == 0)
        for side, look in LOOKS.items():
            axes.plot(
                values[side, x],
                values[side, y],
                "o",
                markersize=3 * ink,
                markeredgewidth=0.6 * ink**0.5,
                markeredgecolor=look["edgecolor"],
                markerfacecolor=look["facecolor"],
                alpha=0.8,
            )
        if all((values[side, x] + values[side, y]).isna().all() for side in LOOKS):
            axes.text(0.5, 0.5, "NA", transform=axes.transAxes, ha="center", va="center")
        if row == size:
            axes.set_xlabel(layout.label_with_unit(x, "\n"))
            axes.tick_params(axis="x", labelrotation=90 if size > 4 else 0)
        if column == 0:
            axes.set_ylabel(layout.label_with_unit(y, "\n"))
    figure.align_labels()

    labels = [style.wrapped(spoken(name), 1.4) for name in layout.conditions]
    place: dict[str, Any] = {"loc": "lower center", "ncols": 2}
    if size > 1:
        place = {"loc": "upper right", "bbox_to_anchor": (0.98, 0.92), "fontsize": 8}
    figure.legend(figure.axes[0].lines, labels, markerscale=1 / ink, **place)
    return figure


def _limits(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if known.size else (0, 0)
    padding = 0.08 * (high - low or abs(high) or 1)
    return low - padding, high + padding
