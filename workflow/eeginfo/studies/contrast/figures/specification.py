"""A specification curve: one measure's effect under every analysis, sorted by size."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.stats.verdicts import CLEAR, UNDECIDED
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


def specification_figure(sensitivity: pd.DataFrame, measure: str, layout: Layout) -> Figure:
    rows = sensitivity[sensitivity["measure"] == measure]
    choices = [choice for choice in CHOICE_LABELS if rows[choice].nunique() > 1]
    levels = [(choice, level) for choice in choices for level in rows[choice].unique()]
    lower = 0.125 * len(levels) + 0.1
    figure = style.new_figure(style.PAGE, 2.7 + lower, layout.simulated)
    grid = figure.subplots(
        2,
        len(layout.variants),
        sharex="col",
        sharey="row",
        squeeze=False,
        height_ratios=[1.9, lower],
    )
    for (curve, dots), variant in zip(grid.T, layout.variants, strict=True):
        every = rows[rows["variant"] == variant]
        points = every.dropna(subset="estimate").sort_values("estimate", kind="stable")
        x, size = np.arange(len(points)), 2.5 if len(points) <= 100 else 1
        firm = points["verdict"].isin(CLEAR).to_numpy()
        holds_zero = points["verdict"].eq(UNDECIDED).to_numpy()
        colours = np.where(firm, style.colour(0), "#999999")
        curve.axhline(0, color="black", linestyle="--", linewidth=0.6)
        curve.vlines(
            x, points["ci_low"], points["ci_high"], colors=colours, linewidth=size / 3, alpha=0.5
        )
        for chosen, mark, colour, label in [
            (firm, "o", style.colour(0), "interval excludes zero"),
            (holds_zero, "o", "#999999", "interval holds zero"),
            (~firm & ~holds_zero, "x", "#999999", "no verdict"),
        ]:
            estimates = points["estimate"][chosen]
            curve.plot(x[chosen], estimates, mark, ms=size, color=colour, label=label)
        own = points["is_study"].to_numpy(bool)
        curve.plot(
            x[own],
            points["estimate"][own],
            "D",
            ms=4,
            color=style.colour(1),
            label="the study's settings",
        )
        missing = f", {len(every) - len(points)} NA" if len(every) > len(points) else ""
        curve.set_title(
            f"{layout.labels[measure]}, {spoken(variant)} ({len(points)} analyses{missing})"
        )

        for row, (choice, level) in enumerate(levels):
            has = (points[choice] == level).to_numpy()
            dots.scatter(
                x[has],
                np.full(has.sum(), row),
                marker="|",
                s=22,
                c=colours[has],
                linewidths=size / 2,
            )
            if choices.index(choice) % 2 == 0:
                dots.axhspan(row - 0.5, row + 0.5, color="0.95", linewidth=0, zorder=0)
        dots.set(
            xticks=[], xlabel="Analyses, by effect size", ylim=(max(1, len(levels)) - 0.5, -0.5)
        )
    names = [style.wrapped(f"{CHOICE_LABELS[choice]}: {level}", 3) for choice, level in levels]
    grid[1, 0].set_yticks(range(len(levels)), names)
    grid[0, 0].set_ylabel(f"Effect size, {layout.interval}")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
