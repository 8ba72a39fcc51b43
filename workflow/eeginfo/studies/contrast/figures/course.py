"""One subject's time courses: a column for each file, and a row for each measure."""

from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.studies.contrast.courses.table import REJECTED
from eeginfo.studies.contrast.layout import Layout

MINUTES_FROM_SECONDS = 600
REJECTED_COLOUR = "0.8"
VARIANT_LOOKS = [("black", "-"), ("#999999", "-"), ("black", ":"), ("#999999", ":")]
FILE_INCHES = 1.1


def course_figure(
    subject: str,
    courses: pd.DataFrame,
    epochs: pd.DataFrame,
    beside: pd.DataFrame,
    layout: Layout,
) -> Figure:
    """The tables hold only this subject. `epochs` are the kept ones, with their `seconds`."""
    courses = courses.dropna(subset="time")
    paths, others = list(courses["path"].unique()), list(beside["name"].unique())
    rows = len(layout.measures) + len(others)
    width = max(style.PAGE, FILE_INCHES * len(paths))
    figure = style.new_figure(width, 1.1 + 0.85 * rows, layout.simulated, subject)
    if not paths:
        figure.text(0.5, 0.5, "No file gave a window. time_courses.tsv says why.", ha="center")
        return figure

    unit, per_unit = ("min", 60) if courses["time"].max() > MINUTES_FROM_SECONDS else ("s", 1)
    grid = figure.subplots(rows, len(paths), sharex="col", sharey="row", squeeze=False)
    for column, path in zip(grid.T, paths, strict=True):
        own = where(courses, path=path)
        for axes, measure in zip(column, layout.measures, strict=False):
            for variant, look in _looks(layout).items():
                curve = where(own, variant=variant, measure=measure)
                axes.plot(curve["time"] / per_unit, curve["value"], lw=0.6, **look)
        is_own = [name == "" or path.endswith(name) for name in beside["path"]]
        for axes, name in zip(column[len(layout.measures) :], others, strict=True):
            curve = where(beside.loc[is_own], name=name)
            axes.plot(curve["time"] / per_unit, curve["value"], lw=0.6, color=style.colour(2))
        for axes in column:
            _mark(axes, own, where(epochs, path=path), layout, per_unit)
        column[0].set_title(style.wrapped(Path(path).name, width / len(paths)), size=6)
        column[-1].set_xlabel(f"Time ({unit})")

    names = [layout.label_with_unit(measure, "\n") for measure in layout.measures]
    for axes, name in zip(
        grid[:, 0], [*names, *(style.wrapped(n, 0.8) for n in others)], strict=True
    ):
        axes.set_ylabel(name, size=7)
    figure.legend(handles=_legend(layout), loc="outside lower center", ncols=5)
    return figure


def _looks(layout: Layout) -> dict[str, dict[str, Any]]:
    pairs = zip(layout.variants, cycle(VARIANT_LOOKS))
    return {variant: {"color": colour, "linestyle": dashes} for variant, (colour, dashes) in pairs}


def _mark(
    axes: Axes, courses: pd.DataFrame, epochs: pd.DataFrame, layout: Layout, per_unit: float
) -> None:
    """Rejected windows fill the panel, and each condition's epochs are a bar along its top."""
    place = axes.get_xaxis_transform()
    windows = courses.drop_duplicates("time")
    times = windows["time"].to_numpy(float)
    step = np.diff(times).min(initial=2 * times[0])
    rejected = times[windows["note"].str.startswith(REJECTED).to_numpy()]
    bars = [((time - step / 2) / per_unit, step / per_unit) for time in rejected]
    axes.broken_barh(bars, (0, 1), transform=place, color=REJECTED_COLOUR, linewidth=0, zorder=0)
    for index, condition in enumerate(layout.conditions):
        own = where(epochs, condition=condition)
        bars = list(zip(own["start"] / per_unit, own["seconds"] / per_unit, strict=True))
        axes.broken_barh(bars, (0.95, 0.05), transform=place, color=style.colour(index), lw=0)
    axes.margins(x=0, y=0.12)


def _legend(layout: Layout) -> list[Artist]:
    def label(name: str) -> str:
        return style.wrapped(spoken(name), 1.3)

    return [
        *(Line2D([], [], label=label(name), **look) for name, look in _looks(layout).items()),
        *(Patch(color=style.colour(i), label=label(c)) for i, c in enumerate(layout.conditions)),
        Patch(color=REJECTED_COLOUR, label="rejected"),
    ]
