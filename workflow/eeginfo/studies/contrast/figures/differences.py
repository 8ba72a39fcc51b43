"""Each subject's difference scores, joined across the variants (Figure S2 of Darmon et al.)."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from eeginfo.arrays import Floats
from eeginfo.errors import shorten
from eeginfo.publishing import style
from eeginfo.studies.contrast.designs.per_comparison import without_removed_bands
from eeginfo.studies.contrast.layout import Layout

PANELS_PER_ROW = 4


def differences_figure(
    differences: pd.DataFrame, excluded: Sequence[str], layout: Layout
) -> Figure:
    """Draw a panel for each measure. The `excluded` subjects are drawn too, to show why."""
    count = len(layout.measures)
    columns = min(count, PANELS_PER_ROW if len(layout.variants) < 3 else 2)
    rows = math.ceil(count / columns)
    width = style.COLUMN if count == 1 else style.PAGE
    figure = style.new_figure(width, 0.6 + 1.9 * rows, layout.simulated)
    included_style = Line2D([], [], color=style.colour(0), marker="o", ms=2.5, lw=0.6, alpha=0.6)
    excluded_style = Line2D([], [], color=style.colour(1), marker="x", ms=4, lw=0.8, linestyle=":")
    positions = range(len(layout.variants))

    for index, measure in enumerate(layout.measures, start=1):
        axes = figure.add_subplot(rows, columns, index)
        scores = differences[differences["measure"] == measure]
        scores = without_removed_bands(scores, layout).pivot(
            index="subject", columns="variant", values="difference"
        )
        scores = scores.reindex(columns=layout.variants)
        axes.axhline(0, color=style.GREY, linestyle="--", linewidth=0.6)
        is_excluded = scores.index.isin(excluded)
        _draw_subjects(axes, scores.loc[~is_excluded].to_numpy(float), included_style)
        _draw_subjects(axes, scores.loc[is_excluded].to_numpy(float), excluded_style)
        axes.autoscale_view()
        if scores.isna().all(axis=None):
            axes.text(0.5, 0.7, "NA", transform=axes.transAxes, ha="center")
            axes.set_yticks([])
        axes.set_xticks(positions, [name.replace("_", "\n") for name in layout.variants])
        axes.set_xlim(-0.4, len(positions) - 0.6)
        axes.set_title(layout.labels[measure])
        unit = layout.units[measure]
        axes.set_ylabel(f"Difference ({unit})" if unit else "Difference")

    handles = [included_style]
    labels = [f"one subject, {layout.difference}"]
    if excluded:
        handles.append(excluded_style)
        labels.append(f"excluded: {shorten(excluded)}")
    figure.legend(
        handles,
        [style.wrapped(label, 3) for label in labels],
        loc="outside lower center",
        ncols=1 if count == 1 else 2,
    )
    return figure


def _draw_subjects(axes: Axes, values: Floats, handle: Line2D) -> None:
    """Draw a line for each row of `values` (subjects x variants), styled like the `handle`."""
    positions = np.broadcast_to(np.arange(values.shape[1]), values.shape)
    fade = style.thinning(len(values))
    colour = handle.get_color()
    alpha = (handle.get_alpha() or 1) * fade
    lines = LineCollection(list(np.dstack([positions, values])), colors=colour, alpha=alpha)
    lines.set(linewidth=handle.get_linewidth() * fade**0.5, linestyle=handle.get_linestyle())
    axes.add_collection(lines, autolim=False)
    (marks,) = axes.plot(positions.ravel(), values.ravel(), linestyle="", color=colour, alpha=alpha)
    marks.set(marker=handle.get_marker(), markersize=handle.get_markersize())
