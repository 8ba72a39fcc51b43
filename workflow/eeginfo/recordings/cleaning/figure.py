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
from eeginfo.recordings.cleaning.step import unit_columns, unit_name

COLOURS = {"before": style.colour(1), "after": "black"}
MAX_ROWS = 8


def cleaning_figure(
    subject: str,
    cleaning: pd.DataFrame,
    traces: pd.DataFrame,
    spectra: pd.DataFrame,
    simulated: bool,
) -> Figure:
    """Draw the figure from this subject's rows of the three cleaning tables.

    It has a row for each cleaning and condition.
    """
    unit = unit_name(cleaning)
    key_columns = ["condition", *unit_columns(cleaning)[1:]]
    keys = spectra[key_columns].drop_duplicates().to_dict("records")
    title = subject
    if unit != "subject":
        title += f": each {unit} is cleaned apart"
    elif len(cleaning):
        title += f": {_summary(cleaning)}"
    if len(keys) > MAX_ROWS:
        title += f"; the first {MAX_ROWS} of the {len(keys)} in cleaning_traces.tsv"
        keys = keys[:MAX_ROWS]
    figure = style.new_figure(style.PAGE, 0.7 + 1.7 * len(keys), simulated, title)
    if not keys:
        table = "cleaning.tsv" if len(cleaning) else "skipped.tsv"
        figure.text(0.5, 0.3, f"Nothing to show; {table} says why.", ha="center")
        return figure
    grid = figure.subplots(len(keys), 2, squeeze=False, width_ratios=[2.2, 1])
    for (left, right), key in zip(grid, keys, strict=True):
        shown, rows = where(traces, **key), where(cleaning, **key)
        _draw_traces(left, shown)
        names = [spaced(key["condition"]), key.get("session"), Path(shown["path"].iloc[0]).name]
        heading = f"{', '.join(filter(None, names))}: where cleaning changed most"
        if unit != "subject":
            heading += f"; {_summary(rows)}"
        left.set_title(style.wrapped(heading, 4.5), loc="left")
        _draw_spectra(right, where(spectra, **key), rows.iloc[0])
    grid[0, 1].legend()
    return figure


def _draw_spectra(axes: Axes, spectra: pd.DataFrame, counts: pd.Series) -> None:
    for name, colour in COLOURS.items():
        power = spectra[name].clip(lower=1e-12)
        axes.semilogy(spectra["frequency"], power, color=colour, lw=0.7, label=name)
    seen = counts["epochs_kept"] + counts["epochs_rejected"]
    axes.set_title(f"Then rejected: {counts['epochs_rejected']} of {seen} epochs", loc="left")
    axes.set(xlabel="Frequency (Hz)", ylabel="Power per Hz")
    axes.minorticks_off()  # they would take half of the drawing time


def _summary(rows: pd.DataFrame) -> str:
    """Say what one cleaning removed, given its rows of cleaning.tsv."""
    row = rows.iloc[0]
    names = dict.fromkeys(
        name for cell in rows["bad_channels"] for name in cell.split(", ") if name
    )
    mains = "no mains" if pd.isna(row["mains"]) else f"mains at {row['mains']:g} Hz"
    bad = f"; bad channels: {', '.join(names)}" if names else ""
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
