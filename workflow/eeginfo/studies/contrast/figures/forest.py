"""Forest plots of the paired effect sizes (Figures 1 and S1 of Darmon et al.)."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eeginfo.core.names import spaced
from eeginfo.publishing import style
from eeginfo.stats.verdicts import WITHHELD
from eeginfo.studies.contrast.layout import Layout

# The share of a measure's row over which its variants are spread.
ROW_SHARE = 0.62


def forest_figure(effects: pd.DataFrame, estimator: str, layout: Layout) -> Figure:
    """Draw the "standard" or "robust" effect sizes of effects.tsv with their intervals."""
    height = 1.3 + len(layout.measures) * (0.08 + 0.13 * len(layout.variants))
    figure = style.new_figure(style.COLUMN, height, layout.simulated)
    axes = figure.subplots()
    draw_measure_rows(axes, layout)

    effects = effects[effects["estimator"] == estimator]
    is_fallback = (effects["interval"] != "bca") | (effects["scale"] == "mean deviation")
    effects = effects.assign(fallback=is_fallback & effects["estimate"].notna())
    sample_sizes = effects["n"].astype(int).unique()
    transform = axes.get_yaxis_transform()
    for index, variant in enumerate(layout.variants):
        measures = layout.measures_in(variant)
        rows = effects[effects["variant"] == variant].set_index("measure").loc[measures]
        ys = np.flatnonzero(np.isin(layout.measures, measures)) + variant_offset(index, layout)
        colour = style.colour(index)
        for y, row in zip(ys, rows.itertuples(), strict=True):
            dashes = ":" if row.verdict in WITHHELD else "-"
            axes.hlines(y, row.ci_low, row.ci_high, color=colour, linestyle=dashes)
        axes.plot(
            rows["estimate"],
            ys,
            style.marker(index),
            color=colour,
            markersize=3.5,
            label=style.wrapped(spaced(variant), 1.3),
        )
        for y, row in zip(ys, rows.itertuples(), strict=True):
            if note := _margin_note(row.estimate, row.n, row.fallback, len(sample_sizes) > 1):
                axes.text(1.02, y, note, transform=transform, va="center", size=6, color=colour)

    common_n = f", n = {sample_sizes[0]}" if len(sample_sizes) == 1 else ""
    lines = [
        f"Effect size ({layout.formula(estimator)}), {layout.interval}",
        layout.difference + common_n,
    ]
    if effects["verdict"].isin(WITHHELD).any():
        lines.append("dotted: may be too narrow")
    if effects["fallback"].any():
        lines.append("* fallback method: see the table's note")
    axes.set_xlabel("\n".join(style.wrapped(line, 2.8) for line in lines))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0.1)
    return figure


def variant_offset(index: int, layout: Layout) -> float:
    """Return the vertical offset of a variant's marker from the centre of its measure's row."""
    count = len(layout.variants)
    return ROW_SHARE * (index - (count - 1) / 2) / count


def draw_measure_rows(axes: Axes, layout: Layout) -> None:
    """Draw a forest plot's background: a line at zero, and a labelled stripe for each measure."""
    axes.axvline(0, color=style.GREY, linestyle="--", linewidth=0.6)
    rows = range(len(layout.measures))
    for row in rows[::2]:
        axes.axhspan(row - 0.5, row + 0.5, color="0.95", linewidth=0, zorder=0)
    axes.set_yticks(rows, [layout.labels[name] for name in layout.measures], fontsize=8)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def _margin_note(estimate: float, n: int, is_fallback: bool, show_n: bool) -> str:
    if np.isnan(estimate):
        return "NA"
    size = f"n = {n} " if show_n else ""
    return f"{size}*" if is_fallback else size
