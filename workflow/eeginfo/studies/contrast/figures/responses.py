"""The averaged responses with their topography, and each measure's course over the trial."""

import mne
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.designs.comparison import EVERYONE, comparisons_of
from eeginfo.studies.contrast.designs.per_comparison import rows_of
from eeginfo.studies.contrast.figures.maps import COLOURS
from eeginfo.studies.contrast.layout import FEWEST_FOR_A_MAP, Layout

MOST_SIDES, MOST_MARKED = 6, 4
TIME = "Time from the event (s)"


def responses_figure(averages: pd.DataFrame, layout: Layout) -> Figure:
    """In the first variant: all channels of each side, and the first side minus the second."""
    waves = {
        name: own.pivot(index="time", columns="channel", values="value")
        for name, own in _sides(where(averages, variant=layout.variants[0]), layout)[:MOST_SIDES]
    }
    if len(waves) > 1:
        first, second = list(waves)[:2]
        waves[f"{first} minus {second}"] = waves[first] - waves[second]
    places = averages[["channel", "right", "front"]].drop_duplicates().dropna().set_index("channel")
    response = averages.loc[averages["in_response"], "time"].agg(["min", "max"]).tolist()
    has_head = len(places) >= FEWEST_FOR_A_MAP and not places.duplicated().any()
    figure = style.new_figure(style.PAGE, 0.4 + 1.25 * len(waves), layout.simulated)
    grid = figure.add_gridspec(
        len(waves), 2 if has_head else 1, width_ratios=[4, 1.3][: 1 + has_head]
    )
    for row, (name, wave) in enumerate(waves.items()):
        axes = figure.add_subplot(grid[row, 0], sharex=figure.axes[0] if row else None)
        _butterfly(axes, wave, response)
        axes.set_title(style.wrapped(name, 5), loc="left")
        axes.set_xlabel(TIME if row == len(waves) - 1 else "")
        if has_head:
            inside = wave.loc[response[0] : response[1]]
            _topography(
                figure.add_subplot(grid[row, 1]), places.assign(value=inside.mean()).dropna()
            )
    return figure


def _butterfly(axes: Axes, wave: pd.DataFrame, response: list[float]) -> None:
    if wave.shape[1] <= MOST_MARKED:
        for index, name in enumerate(wave):
            axes.plot(wave[name], color=style.colour(index), label=style.wrapped(str(name), 2))
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    else:
        axes.plot(wave, color="black", linewidth=0.3, alpha=0.6)
    axes.axvspan(*response, color=style.colour(4), alpha=0.15, linewidth=0)
    axes.axvline(0, color=style.GREY, linewidth=0.5)
    axes.set_ylabel("µV")
    axes.margins(x=0)


def _topography(axes: Axes, places: pd.DataFrame) -> None:
    limit = float(places["value"].abs().max()) or 1.0
    image, _ = mne.viz.plot_topomap(
        places["value"].to_numpy(),
        places[["right", "front"]].to_numpy(),
        axes=axes,
        sphere=(0, 0, 0, 1),
        cmap=COLOURS,
        vlim=(-limit, limit),
        contours=0,
        extrapolate="head",
        show=False,
    )
    axes.figure.colorbar(image, ax=axes, shrink=0.7, label="µV")


def courses_figure(
    courses: pd.DataFrame, effects: pd.DataFrame, design: pd.DataFrame, layout: Layout
) -> Figure:
    """In the first variant, means ± their standard error. Squares mark the main comparison."""
    courses = where(courses, variant=layout.variants[0]).merge(
        design[["subject", "condition", "group"]]
    )
    main = comparisons_of(layout)[:1]
    passing = where(rows_of(effects, main[0]), variant=layout.variants[0]) if main else effects
    passing = passing[passing["p_corrected"] <= LEVEL]
    columns = min(3, len(layout.measures))
    rows = -(-len(layout.measures) // columns)
    figure = style.new_figure(style.PAGE, 0.6 + 1.9 * rows, layout.simulated)
    for number, measure in enumerate(layout.measures, start=1):
        axes = figure.add_subplot(rows, columns, number)
        for index, (name, own) in enumerate(_sides(where(courses, measure=measure), layout)):
            by_time = own.groupby("time")["value"]
            mean, error, colour = by_time.mean(), by_time.sem(), style.colour(index)
            axes.plot(
                mean, color=colour, linestyle=style.dashes(index), label=style.wrapped(name, 2)
            )
            axes.fill_between(mean.index, mean - error, mean + error, color=colour, alpha=0.2, lw=0)
        times = where(passing, measure=measure)["time"]
        label = style.wrapped(f"{main[0].title}: corrected p ≤ {LEVEL}", 3.5) if main else None
        axes.plot(
            times,
            np.full(len(times), 0.03),
            "ks",
            ms=3,
            transform=axes.get_xaxis_transform(),
            label=label,
        )
        if where(courses, measure=measure)["value"].isna().all():
            axes.text(0.5, 0.5, "NA", transform=axes.transAxes, ha="center")
        axes.axvline(0, color=style.GREY, linewidth=0.5)
        axes.set(xlabel=TIME, ylabel=layout.label_with_unit(measure))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _sides(table: pd.DataFrame, layout: Layout) -> list[tuple[str, pd.DataFrame]]:
    sides = []
    for group in layout.groups or [""]:
        for condition in layout.conditions:
            own = where(table, condition=condition, **({"group": group} if group else {}))
            name = ", ".join(spoken(n) for n in (group, condition) if n not in ("", EVERYONE))
            if len(own):
                sides.append((name or "all trials", own))
    return sides
