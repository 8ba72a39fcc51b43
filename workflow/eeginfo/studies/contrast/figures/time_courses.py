"""One subject's time courses: a column for each file, and a row for each measure."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from eeginfo.core.names import short_names, spaced
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.studies.contrast.courses.external_signals import files_named
from eeginfo.studies.contrast.courses.table import REJECTED
from eeginfo.studies.contrast.layout import Layout

# Time is shown in minutes if the last window lies beyond this many seconds.
MAX_SECONDS_SHOWN = 600
REJECTED_COLOUR = "0.8"
VARIANT_STYLES = [("black", "-"), ("#999999", "-"), ("black", ":"), ("#999999", ":")]
INCHES_PER_FILE = 1.1


def time_courses_figure(
    subject: str,
    courses: pd.DataFrame,
    epochs: pd.DataFrame,
    external: pd.DataFrame,
    layout: Layout,
) -> Figure:
    """Draw the measures over time, and below them any `external` signals, such as a monitor's.

    The tables hold only this subject's rows. `epochs` are the kept ones, with an added column
    `seconds` for their length.
    """
    courses = courses.dropna(subset="time")
    paths = list(courses["path"].unique())
    signal_names = list(external["name"].unique())
    rows = len(layout.measures) + len(signal_names)
    width = max(style.PAGE, INCHES_PER_FILE * len(paths))
    figure = style.new_figure(width, 1.1 + 0.85 * rows, layout.simulated, subject)
    if not paths:
        figure.text(0.5, 0.5, "No file gave a window. time_courses.tsv says why.", ha="center")
        return figure

    unit, unit_seconds = ("min", 60) if courses["time"].max() > MAX_SECONDS_SHOWN else ("s", 1)
    files_of = {name: files_named(name, paths) for name in external["path"].unique()}
    grid = figure.subplots(rows, len(paths), sharex="col", sharey="row", squeeze=False)
    for column, path in zip(grid.T, paths, strict=True):
        file_courses = where(courses, path=path)
        for axes, measure in zip(column, layout.measures, strict=False):
            for variant, line_style in _variant_styles(layout).items():
                curve = where(file_courses, variant=variant, measure=measure)
                axes.plot(curve["time"] / unit_seconds, curve["value"], lw=0.6, **line_style)
        in_file = [path in files_of[name] for name in external["path"]]
        for axes, name in zip(column[len(layout.measures) :], signal_names, strict=True):
            curve = where(external.loc[in_file], name=name)
            axes.plot(curve["time"] / unit_seconds, curve["value"], lw=0.6, color=style.colour(2))
        for axes in column:
            _shade_spans(axes, file_courses, where(epochs, path=path), layout, unit_seconds)
        column[0].set_title(style.wrapped(short_names(paths)[path], width / len(paths)), size=6)
        column[-1].set_xlabel(f"Time ({unit})")

    labels = [layout.label_with_unit(measure, "\n") for measure in layout.measures]
    labels += [style.wrapped(name, 0.8) for name in signal_names]
    for axes, label in zip(grid[:, 0], labels, strict=True):
        axes.set_ylabel(label, size=7)
    figure.legend(handles=_legend_handles(layout), loc="outside lower center", ncols=5)
    return figure


def _variant_styles(layout: Layout) -> dict[str, dict[str, Any]]:
    pairs = zip(layout.variants, cycle(VARIANT_STYLES))
    return {variant: {"color": colour, "linestyle": dashes} for variant, (colour, dashes) in pairs}


def _shade_spans(
    axes: Axes, courses: pd.DataFrame, epochs: pd.DataFrame, layout: Layout, unit_seconds: float
) -> None:
    """Shade the rejected windows, and draw each condition's epochs as bars along the top."""
    transform = axes.get_xaxis_transform()
    windows = courses.drop_duplicates("time")
    times = windows["time"].to_numpy(float)
    # The first window's centre is half its length, so a bar is never wider than a window.
    step = np.diff(times).min(initial=2 * times[0])
    rejected = times[windows["note"].str.startswith(REJECTED).to_numpy()]
    bars = [((time - step / 2) / unit_seconds, step / unit_seconds) for time in rejected]
    axes.broken_barh(bars, (0, 1), transform=transform, color=REJECTED_COLOUR, lw=0, zorder=0)
    for index, condition in enumerate(layout.conditions):
        spans = where(epochs, condition=condition)
        bars = list(
            zip(spans["start"] / unit_seconds, spans["seconds"] / unit_seconds, strict=True)
        )
        axes.broken_barh(bars, (0.95, 0.05), transform=transform, color=style.colour(index), lw=0)
    axes.margins(x=0, y=0.12)


def _legend_handles(layout: Layout) -> list[Artist]:
    def label(name: str) -> str:
        return style.wrapped(spaced(name), 1.3)

    handles: list[Artist] = []
    for variant, line_style in _variant_styles(layout).items():
        handles.append(Line2D([], [], label=label(variant), **line_style))
    for index, condition in enumerate(layout.conditions):
        handles.append(Patch(color=style.colour(index), label=label(condition)))
    handles.append(Patch(color=REJECTED_COLOUR, label="rejected"))
    return handles
