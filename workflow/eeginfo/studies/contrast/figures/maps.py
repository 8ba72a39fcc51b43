"""One comparison's effects channel by channel: on the scalp, or as a list without positions."""

import math

import mne
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.stats.verdicts import CLEAR
from eeginfo.studies.contrast.designs.comparison import Comparison
from eeginfo.studies.contrast.designs.per_comparison import sensible, sizes
from eeginfo.studies.contrast.layout import FEWEST_FOR_A_MAP, Layout

COLOURS = "RdBu_r"
MAPS_PER_ROW = 6
PASSING = {"marker": "o", "markerfacecolor": "white", "markeredgecolor": "black", "linewidth": 0}


def maps_figure(
    effects: pd.DataFrame, positions: pd.DataFrame, comparison: Comparison, layout: Layout
) -> Figure:
    if effects.empty:
        figure = style.new_figure(style.COLUMN, 0.6, layout.simulated)
        figure.text(0.5, 0.3, "No measure has a value for each channel.", ha="center")
        return figure
    effects = sensible(effects, layout)
    effects = effects.assign(marked=effects["verdict"].isin(CLEAR)).merge(positions)
    limit = np.nanmax([*effects["estimate"].abs(), 0.5])
    scale = ScalarMappable(Normalize(-limit, limit), COLOURS)
    placed = positions.dropna()
    has_head = len(placed) >= FEWEST_FOR_A_MAP and not placed.duplicated(["right", "front"]).any()
    title = f"{comparison.heading} (n = {sizes(effects, comparison)})"
    figure = (_heads if has_head else _lists)(effects, scale, title, layout)

    effect = "Hedges' g" if comparison.between_groups else "Mean / SD"
    label = f"{effect}. White dots: higher or lower, corrected over all maps, and without a doubt"
    if has_head and len(placed) < len(positions):
        label += f"\nChannels without a position, not drawn: {len(positions) - len(placed)}"
    # A bar of one thickness, however tall the figure is.
    width, height = figure.get_size_inches()
    bar = {"fraction": 0.1 / height, "pad": 0.1 / height, "aspect": 6 * width}
    figure.colorbar(scale, ax=figure.axes, location="bottom", **bar).set_label(label, size=7)
    return figure


def _heads(effects: pd.DataFrame, scale: ScalarMappable, title: str, layout: Layout) -> Figure:
    measures = effects["measure"].unique()
    rows_each = math.ceil(len(measures) / MAPS_PER_ROW)
    columns, rows = math.ceil(len(measures) / rows_each), rows_each * len(layout.variants)
    width = max(4.6, style.PAGE * columns / MAPS_PER_ROW)
    figure = style.new_figure(width, 0.9 + 1.4 * rows, layout.simulated, title)
    for (variant, measure), own in effects.groupby(["variant", "measure"], sort=False):
        place = layout.variants.index(variant) * rows_each * columns + list(measures).index(measure)
        axes = figure.add_subplot(rows, columns, place + 1)
        axes.set_title(f"{layout.labels[measure]}\n{spoken(variant)}", size=7, pad=1)
        _head(axes, own.dropna(subset=["estimate", "right"]), scale)
    return figure


def _head(axes: Axes, effects: pd.DataFrame, scale: ScalarMappable) -> None:
    if len(effects) < FEWEST_FOR_A_MAP:
        axes.text(0.5, 0.5, "too few channels\nwith a value", ha="center", va="center", size=6)
        axes.set_axis_off()
        return
    mne.viz.plot_topomap(
        effects["estimate"].to_numpy(),
        effects[["right", "front"]].to_numpy(),
        axes=axes,
        sphere=(0, 0, 0, 1),
        cmap=COLOURS,
        vlim=scale.get_clim(),
        contours=0,
        image_interp="linear",  # a spline would overshoot the effects that were measured
        extrapolate="head",
        mask=effects["marked"].to_numpy(),
        mask_params=PASSING | {"markersize": 2.4, "markeredgewidth": 0.4},
        show=False,
    )


def _lists(effects: pd.DataFrame, scale: ScalarMappable, title: str, layout: Layout) -> Figure:
    measures, channels = effects["measure"].unique(), effects["channel"].unique()
    width = max(4.6, 1.2 + len(layout.variants) * (0.2 + 0.2 * len(measures)))
    figure = style.new_figure(width, 2.4 + 0.14 * len(channels), layout.simulated, title)
    panels = figure.subplots(1, len(layout.variants), sharey=True, squeeze=False)[0]
    for axes, variant in zip(panels, layout.variants, strict=True):
        own = effects[effects["variant"] == variant]
        estimates, marked = (
            own.pivot(index="channel", columns="measure", values=column).reindex(
                index=channels, columns=measures
            )
            for column in ("estimate", "marked")
        )
        axes.imshow(estimates.astype(float), cmap=COLOURS, norm=scale.norm, aspect="auto")
        axes.set_facecolor("0.7")  # shows where there is no value
        rows, columns = np.nonzero(marked.to_numpy(float) == 1)
        axes.plot(columns, rows, markersize=3, markeredgewidth=0.5, **PASSING)
        axes.set_xticks(range(len(measures)), [layout.labels[m] for m in measures], rotation=90)
        axes.set_yticks(range(len(channels)), [style.wrapped(name, 3) for name in channels])
        axes.set_title(spoken(variant))
    return figure
