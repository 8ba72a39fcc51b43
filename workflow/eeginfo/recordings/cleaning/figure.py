"""Draw one subject's traces and spectra in each condition, before and after cleaning."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eeginfo.core.names import spaced
from eeginfo.publishing import style
from eeginfo.publishing.report_elements import counted
from eeginfo.publishing.tsv import where

COLOURS = {"before": style.colour(1), "after": "black"}


def cleaning_figure(
    subject: str,
    cleaning: pd.DataFrame,
    traces: pd.DataFrame,
    spectra: pd.DataFrame,
    simulated: bool,
) -> Figure:
    """Draw the figure from this subject's rows of the three cleaning tables."""
    conditions = list(spectra["condition"].unique())
    title = f"{subject}: {_summary(cleaning.iloc[0])}"
    figure = style.new_figure(style.PAGE, 0.7 + 1.7 * len(conditions), simulated, title)
    if not conditions:
        figure.text(0.5, 0.3, "Nothing to show; cleaning.tsv says why.", ha="center")
        return figure
    grid = figure.subplots(len(conditions), 2, squeeze=False, width_ratios=[2.2, 1])
    for (left, right), condition in zip(grid, conditions, strict=True):
        shown = where(traces, condition=condition)
        _draw_traces(left, shown)
        origin = ", ".join(filter(None, [spaced(condition), Path(shown["path"].iloc[0]).name]))
        left.set_title(style.wrapped(f"{origin}: where cleaning changed most", 4.5), loc="left")
        spectrum = where(spectra, condition=condition)
        for name, colour in COLOURS.items():
            right.semilogy(
                spectrum["frequency"],
                spectrum[name].clip(lower=1e-12),
                color=colour,
                lw=0.7,
                label=name,
            )
        counts = where(cleaning, condition=condition).iloc[0]
        seen = counts["epochs_kept"] + counts["epochs_rejected"]
        right.set_title(f"Then rejected: {counts['epochs_rejected']} of {seen} epochs", loc="left")
        right.set(xlabel="Frequency (Hz)", ylabel="Power per Hz")
        right.minorticks_off()  # they would take half of the drawing time
    grid[0, 1].legend()
    return figure


def _summary(row: pd.Series) -> str:
    mains = "no mains" if pd.isna(row["mains"]) else f"mains at {row['mains']:g} Hz"
    bad = f"; bad channels: {row['bad_channels']}" if row["bad_channels"] else ""
    return f"{mains} and {counted(row['eye_components'], 'eye component')} removed{bad}"


def _draw_traces(axes: Axes, traces: pd.DataFrame) -> None:
    channels = list(traces["channel"].unique())
    extent = 2 * np.quantile(traces[["before", "after"]].abs(), 0.99)
    gap = float(f"{max(extent, 1e-3):.1g}")  # one significant digit
    for row, channel in enumerate(channels):
        trace = where(traces, channel=channel)
        for name, colour in COLOURS.items():
            axes.plot(trace["time"], trace[name] - row * gap, color=colour, lw=0.5)
    axes.set_yticks(-gap * np.arange(len(channels)), [style.wrapped(name, 1) for name in channels])
    axes.set_xlabel(f"Time (s); traces lie {gap:g} apart, in the signal's unit")
    axes.margins(x=0)
