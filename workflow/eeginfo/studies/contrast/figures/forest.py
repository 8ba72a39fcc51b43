"""Effect sizes with their intervals (Figures 1 and S1)."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.stats.verdicts import WITHHELD
from eeginfo.studies.contrast.layout import Layout

ROW_SHARE = 0.62


def forest_figure(effects: pd.DataFrame, estimator: str, layout: Layout) -> Figure:
    count = len(layout.variants)
    height = 1.3 + len(layout.measures) * (0.08 + 0.13 * count)
    figure = style.new_figure(style.COLUMN, height, layout.simulated)
    axes = figure.subplots()
    draw_measure_rows(axes, layout)
    rows = np.arange(len(layout.measures))

    chosen = effects[effects["estimator"] == estimator]
    other_method = (chosen["interval"] != "bca") | (chosen["scale"] == "mean deviation")
    chosen = chosen.assign(fallback=other_method & chosen["estimate"].notna())
    sizes = chosen["n"].astype(int).unique()
    for index, variant in enumerate(layout.variants):
        shown = layout.measures_in(variant)
        values = chosen[chosen["variant"] == variant].set_index("measure").loc[shown]
        y = rows[np.isin(layout.measures, shown)] + ROW_SHARE * (index - (count - 1) / 2) / count
        colour = style.colour(index)
        for level, effect in zip(y, values.itertuples(), strict=True):
            dashes = ":" if effect.verdict in WITHHELD else "-"
            axes.hlines(level, effect.ci_low, effect.ci_high, color=colour, linestyle=dashes)
        axes.plot(
            values["estimate"],
            y,
            style.marker(index),
            color=colour,
            markersize=3.5,
            label=style.wrapped(spoken(variant), 1.3),
        )
        for level, effect in zip(y, values.itertuples(), strict=True):
            if remark := _remark(effect.estimate, effect.n, effect.fallback, len(sizes) > 1):
                place = axes.get_yaxis_transform()
                axes.text(1.02, level, remark, transform=place, va="center", size=6, color=colour)

    size = f", n = {sizes[0]}" if len(sizes) == 1 else ""
    lines = [
        f"Effect size ({layout.formula(estimator)}), {layout.interval}",
        layout.difference + size,
    ]
    if chosen["verdict"].isin(WITHHELD).any():
        lines.append("dotted: may be too narrow")
    if chosen["fallback"].any():
        lines.append("* fallback method: see the table's note")
    axes.set_xlabel("\n".join(style.wrapped(line, 2.8) for line in lines))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0.1)
    return figure


def draw_measure_rows(axes: Axes, layout: Layout) -> None:
    axes.axvline(0, color=style.GREY, linestyle="--", linewidth=0.6)
    rows = range(len(layout.measures))
    for row in rows[::2]:
        axes.axhspan(row - 0.5, row + 0.5, color="0.95", linewidth=0, zorder=0)
    axes.set_yticks(rows, [layout.labels[name] for name in layout.measures], fontsize=8)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def _remark(estimate: float, n: int, is_fallback: bool, show_n: bool) -> str:
    if np.isnan(estimate):
        return "NA"
    size = f"n = {n} " if show_n else ""
    return f"{size}*" if is_fallback else size
