"""The effect sizes of every comparison, a panel for each."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import CLEAR, DOUBTFUL, WITHHELD
from eeginfo.studies.contrast.designs.comparison import Comparison, comparisons_of
from eeginfo.studies.contrast.designs.per_comparison import rows_of, sensible, sizes
from eeginfo.studies.contrast.figures.forest import ROW_SHARE, draw_measure_rows
from eeginfo.studies.contrast.layout import Layout

PANELS_PER_ROW = 3
PALE = "0.7"


def comparisons_figure(verdicts: pd.DataFrame, effects: pd.DataFrame, layout: Layout) -> Figure:
    """`effects` is comparisons.tsv, which says whether an interval may be too narrow."""
    table = sensible(verdicts.assign(is_narrow=effects["verdict"].isin(WITHHELD)), layout)
    comparisons = comparisons_of(layout)
    columns = min(len(comparisons), PANELS_PER_ROW)
    rows = math.ceil(len(comparisons) / columns)
    height = 0.9 + len(layout.measures) * (0.06 + 0.1 * len(layout.variants))
    width = style.COLUMN if columns == 1 else style.PAGE
    figure = style.new_figure(width, 0.6 + rows * height, layout.simulated)
    for index, comparison in enumerate(comparisons):
        axes = figure.add_subplot(rows, columns, index + 1)
        draw_measure_rows(axes, layout)
        axes.tick_params(labelleft=index % columns == 0)
        _draw_comparison(axes, rows_of(table, comparison), comparison, layout)
        axes.set_title(style.wrapped(comparison.title, 0.85 * width / columns))

    looks = {
        style.wrapped(spoken(name), 1.4): Line2D(
            [], [], color=style.colour(i), marker=style.marker(i)
        )
        for i, name in enumerate(layout.variants)
    }
    grey = Line2D([], [], color=style.GREY, marker="o", markerfacecolor="white", linestyle="")
    looks["open: not shown"] = grey
    if (table["verdict"] == DOUBTFUL).any():
        looks["grey: doubtful"] = Line2D(
            [], [], color=style.GREY, marker="o", markerfacecolor=PALE, linestyle=""
        )
    if table["is_narrow"].any():
        looks["interval may be too narrow"] = Line2D([], [], color=style.GREY, linestyle=":")
    figure.legend(
        looks.values(),
        looks,
        loc="outside lower center",
        ncols=2 * min(columns, 2),
        markerscale=0.6,
    )
    return figure


def _draw_comparison(
    axes: Axes, table: pd.DataFrame, comparison: Comparison, layout: Layout
) -> None:
    count = len(layout.variants)
    for index, variant in enumerate(layout.variants):
        own, colour = where(table, variant=variant), style.colour(index)
        y = (
            own["measure"].map(layout.measures.index).to_numpy(float)
            + ROW_SHARE * (index - (count - 1) / 2) / count
        )
        dashes = np.where(own["is_narrow"], ":", "-").tolist()
        for level, low, high, dash in zip(y, own["ci_low"], own["ci_high"], dashes, strict=True):
            axes.plot([low, high], [level, level], color=colour, linestyle=dash)
        shown, doubtful = (
            own["verdict"].isin(CLEAR).to_numpy(),
            (own["verdict"] == DOUBTFUL).to_numpy(),
        )
        for chosen, face in [(shown, colour), (doubtful, PALE), (~shown & ~doubtful, "white")]:
            x, mark = own["estimate"][chosen], style.marker(index)
            axes.plot(x, y[chosen], mark, color=colour, markerfacecolor=face, markersize=3.5)
        for level in y[own["estimate"].isna()]:
            place = axes.get_yaxis_transform()
            axes.text(0.99, level, "NA", transform=place, va="center", ha="right", size=6, c=colour)
    effect = "Hedges' g" if comparison.between_groups else "Mean / SD"
    known = table if table["estimate"].isna().all() else table.dropna(subset="estimate")
    given = f", given {table['adjusted_for'].iloc[0]}" if table["adjusted_for"].iloc[0] else ""
    people = style.wrapped(f"n = {sizes(known, comparison)}{given}", 2)
    axes.set_xlabel(f"{effect}, {layout.interval}\n{people}")
