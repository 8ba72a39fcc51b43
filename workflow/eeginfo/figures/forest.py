"""Effect sizes with their intervals (Figures 1 and S1)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from eeginfo.contrast.layout import Layout, spoken
from eeginfo.figures import style

ROW_SHARE = 0.62


def forest_figure(effects: pd.DataFrame, estimator: str, layout: Layout) -> Figure:
    count = len(layout.variants)
    height = 1.3 + len(layout.measures) * (0.08 + 0.13 * count)
    figure = style.new_figure(style.COLUMN, height, layout.simulated)
    axes = figure.subplots()
    axes.axvline(0, color=style.GREY, linestyle="--", linewidth=0.6)
    rows = np.arange(len(layout.measures))
    for row in rows[::2]:
        axes.axhspan(row - 0.5, row + 0.5, color="0.95", linewidth=0, zorder=0)

    chosen = effects[effects["estimator"] == estimator]
    sizes = chosen["n"].astype(int).unique()
    for index, variant in enumerate(layout.variants):
        values = chosen[chosen["variant"] == variant].set_index("measure").loc[layout.measures]
        y = rows + ROW_SHARE * (index - (count - 1) / 2) / count
        colour = style.colour(index)
        axes.hlines(y, values["ci_low"], values["ci_high"], color=colour)
        axes.plot(
            values["estimate"],
            y,
            style.marker(index),
            color=colour,
            markersize=3.5,
            label=style.wrapped(spoken(variant), 1.3),
        )
        for level, effect in zip(y, values.to_dict("records"), strict=True):
            if remark := _remark(effect, show_n=len(sizes) > 1):
                place = axes.get_yaxis_transform()
                axes.text(1.02, level, remark, transform=place, va="center", size=6, color=colour)

    axes.set_yticks(rows, [layout.labels[name] for name in layout.measures], fontsize=8)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    size = f", n = {sizes[0]}" if len(sizes) == 1 else ""
    lines = [
        f"Effect size ({layout.formula(estimator)}), {layout.interval}",
        layout.difference + size,
    ]
    if any(map(_is_fallback, chosen.to_dict("records"))):
        lines.append("† fallback method: see the table's note")
    axes.set_xlabel("\n".join(style.wrapped(line, 2.8) for line in lines))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, borderaxespad=0.1)
    return figure


def _is_fallback(effect: dict[str, Any]) -> bool:
    other_method = effect["interval"] != "bca" or effect["scale"] == "mean deviation"
    return other_method and not np.isnan(effect["estimate"])


def _remark(effect: dict[str, Any], show_n: bool) -> str:
    if np.isnan(effect["estimate"]):
        return "NA"
    size = f"n = {effect['n']:.0f} " if show_n else ""
    return size + ("†" if _is_fallback(effect) else "")
