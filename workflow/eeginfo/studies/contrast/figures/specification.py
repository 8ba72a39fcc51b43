"""A specification curve: one measure's effect under every analysis, sorted by size."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eeginfo.core.names import spaced
from eeginfo.publishing import style
from eeginfo.stats.verdicts import DIRECTIONAL, NOT_SHOWN
from eeginfo.studies.contrast.layout import Layout

CHOICE_LABELS = {
    "resample": "resample (Hz)",
    "length": "length",
    "position": "position",
    "reference": "re-reference",
    "filter_order": "filter order",
    "normal_transform": "normal transform",
    "cleaning": "cleaning",
    "order": "VAR order",
}
UNCLEAR_COLOUR = "#999999"


def specification_figure(sensitivity: pd.DataFrame, measure: str, layout: Layout) -> Figure:
    """Draw each variant's curve, and below it which choices each analysis made."""
    rows = sensitivity[sensitivity["measure"] == measure]
    choices = [choice for choice in CHOICE_LABELS if rows[choice].nunique() > 1]
    levels = [(choice, level) for choice in choices for level in rows[choice].unique()]
    levels_height = 0.125 * len(levels) + 0.1
    figure = style.new_figure(style.PAGE, 2.7 + levels_height, layout.simulated)
    grid = figure.subplots(
        2,
        len(layout.variants),
        sharex="col",
        sharey="row",
        squeeze=False,
        height_ratios=[1.9, levels_height],
    )
    for (upper, lower), variant in zip(grid.T, layout.variants, strict=True):
        attempted = rows[rows["variant"] == variant]
        analyses = attempted.dropna(subset="estimate").sort_values("estimate", kind="stable")
        colours = np.where(analyses["verdict"].isin(DIRECTIONAL), style.colour(0), UNCLEAR_COLOUR)
        size = 2.5 if len(analyses) <= 100 else 1
        _draw_curve(upper, analyses, colours.tolist(), size)
        count = f"{len(analyses)} analyses"
        if n_failed := len(attempted) - len(analyses):
            count += f", {n_failed} NA"
        upper.set_title(f"{layout.labels[measure]}, {spaced(variant)} ({count})")

        for row, (choice, level) in enumerate(levels):
            x = np.flatnonzero(analyses[choice] == level)
            y = np.full(len(x), row)
            lower.scatter(x, y, marker="|", s=22, c=colours[x], linewidths=size / 2)
            if choices.index(choice) % 2 == 0:
                lower.axhspan(row - 0.5, row + 0.5, color="0.95", linewidth=0, zorder=0)
        lower.set(
            xticks=[], xlabel="Analyses, by effect size", ylim=(max(1, len(levels)) - 0.5, -0.5)
        )
    names = [style.wrapped(f"{CHOICE_LABELS[choice]}: {level}", 3) for choice, level in levels]
    grid[1, 0].set_yticks(range(len(levels)), names)
    grid[0, 0].set_ylabel(f"Effect size, {layout.interval}")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _draw_curve(axes: Axes, analyses: pd.DataFrame, colours: list[str], size: float) -> None:
    x = np.arange(len(analyses))
    is_clear = analyses["verdict"].isin(DIRECTIONAL).to_numpy()
    holds_zero = analyses["verdict"].eq(NOT_SHOWN).to_numpy()
    is_main = analyses["is_study"].to_numpy(bool)
    axes.axhline(0, color="black", linestyle="--", linewidth=0.6)
    axes.vlines(
        x, analyses["ci_low"], analyses["ci_high"], colors=colours, linewidth=size / 3, alpha=0.5
    )
    for mask, marker, marker_size, colour, label in [
        (is_clear, "o", size, style.colour(0), "interval excludes zero"),
        (holds_zero, "o", size, UNCLEAR_COLOUR, "interval holds zero"),
        (~is_clear & ~holds_zero, "x", size, UNCLEAR_COLOUR, "no verdict"),
        (is_main, "D", 4, style.colour(1), "the study's settings"),
    ]:
        estimates = analyses["estimate"][mask]
        axes.plot(x[mask], estimates, marker, ms=marker_size, color=colour, label=label)
