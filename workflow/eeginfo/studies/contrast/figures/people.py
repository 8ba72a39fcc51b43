"""Each person's values in a small study, with their spread over the epochs."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from eeginfo.core.names import spaced
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.studies.contrast.layout import Layout

PANEL_HEIGHT = 1.9
INCHES_PER_MARK = 0.16
# The share of a person's slot over which their conditions are spread.
SLOT_SHARE = 0.6


def people_figure(spread: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> Figure:
    """Draw the first variant of spread.tsv: each value, with its epochs' interquartile range."""
    people = design.drop_duplicates("subject").sort_values("group", kind="stable")
    slots = pd.Series(range(len(people)), people["subject"])
    conditions = layout.conditions
    panel_width = max(2.0, 0.8 + INCHES_PER_MARK * len(people) * (1 + len(conditions)))
    rows = math.ceil(len(layout.measures) / max(1, int(style.PAGE / panel_width)))
    columns = math.ceil(len(layout.measures) / rows)
    figure = style.new_figure(style.PAGE, 0.5 + PANEL_HEIGHT * rows, layout.simulated)
    offsets = SLOT_SHARE * ((np.arange(len(conditions)) + 0.5) / len(conditions) - 0.5)
    tick_labels = []
    for person in people.itertuples():
        group = spaced(person.group) if layout.groups else ""
        tick_labels.append(f"{person.subject}\n{group}".strip().replace("$", r"\$"))
    rotation = 90 if max(map(len, people["subject"])) > 6 else 0

    for panel, measure in enumerate(layout.measures, start=1):
        axes = figure.add_subplot(rows, columns, panel)
        for index, condition in enumerate(conditions):
            values = where(spread, variant=layout.variants[0], measure=measure, condition=condition)
            x = values["subject"].map(slots) + offsets[index]
            colour = style.colour(index)
            quartiles = values["lower_quartile"], values["upper_quartile"]
            axes.vlines(x, *quartiles, color=colour, linewidth=4, alpha=0.35)
            axes.plot(x, values["value"], style.marker(index), color=colour, markersize=4)
        axes.set_xticks(slots, tick_labels, rotation=rotation)
        axes.set(xlim=(-0.6, len(people) - 0.4), ylabel=layout.label_with_unit(measure))

    handles = {}
    for index, name in enumerate(conditions if layout.paired else ["value"]):
        handle = Line2D([], [], color=style.colour(index), marker=style.marker(index), ls="")
        handles[style.wrapped(spaced(name), 1.5)] = handle
    handles["middle half of the epochs"] = Line2D([], [], color=style.GREY, linewidth=4, alpha=0.35)
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=5)
    return figure
