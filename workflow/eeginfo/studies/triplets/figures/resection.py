"""Patients side by side (Figure 5 of the triplets study)."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eeginfo.publishing import style
from eeginfo.studies.triplets.settings import ESTIMATOR_NAMES

# Each panel's axis label, and the legend entry of each column of `resection.tsv` that it shows.
WITH_LABELS = {
    "Sum per resected electrode (bits)": {"r_in": "R inside", "s_out": "S outside"},
    "Ratio": {
        "r_in_over_s_out": "R in / S out",
        "s_in_over_s_out": "S in / S out",
        "r_in_over_r_out": "R in / R out",
    },
    "AUC for the resection": {"auc_r": "R", "auc_lsi": "LSI", "auc_r_position": "R by position"},
}
WITHOUT_LABELS = {"Sum over all electrodes (bits)": {"r_total": "R", "s_total": "S"}}
REFERENCE_LINES = {"Ratio": 1, "AUC for the resection": 0.5}


def resection_figure(resection: pd.DataFrame, simulated: bool) -> Figure:
    """Draw one line for each patient, in the first band and estimator, sorted by outcome."""
    band, estimator = resection.iloc[0][["band", "estimator"]]
    rows = resection[(resection["band"] == band) & (resection["estimator"] == estimator)]
    rows = rows.sort_values("outcome", kind="stable")
    labelled = rows["r_in"].notna().any()
    panels = WITHOUT_LABELS | (WITH_LABELS if labelled else {})
    title = f"{band}, {ESTIMATOR_NAMES[estimator]}"
    if not labelled:
        title += ": no resection to compare"
    width = style.PAGE if labelled else style.COLUMN
    figure = style.new_figure(width, 1.5 + 0.3 * len(rows), simulated, title)
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]

    levels = np.arange(len(rows))
    for axes, (label, series) in zip(grid, panels.items(), strict=True):
        for index, (column, name) in enumerate(series.items()):
            y = levels + 0.22 * (index - (len(series) - 1) / 2)
            colour = style.colour([1, 0, 2][index])
            axes.plot(
                rows[column], y, style.marker(index), ms=4, color=colour, label=name, clip_on=False
            )
        for level in levels[::2]:
            axes.axhspan(level - 0.5, level + 0.5, color="0.95", linewidth=0, zorder=0)
        if label == "Ratio":
            axes.set_xscale("symlog", linthresh=1)
            axes.xaxis.set_major_formatter("{x:g}")
        if label in REFERENCE_LINES:
            axes.axvline(REFERENCE_LINES[label], color=style.GREY, linestyle="--", linewidth=0.6)
        axes.set_xlim(0, 1 if label.startswith("AUC") else None)
        axes.set_xlabel(style.wrapped(label, 1.4 if labelled else 3))
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0, labelspacing=0.2)
    names = (
        f"{subject} ({outcome})" if outcome else subject
        for subject, outcome in zip(rows["subject"], rows["outcome"], strict=True)
    )
    grid[0].set_yticks(levels, [style.wrapped(name, 1.5) for name in names])
    grid[0].set_ylim(len(rows) - 0.5, -0.5)
    return figure
