"""Each person's values in a small study, with their spread over the epochs."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from eeginfo.core.names import spoken
from eeginfo.publishing import style
from eeginfo.publishing.tsv import where
from eeginfo.studies.contrast.layout import Layout

PANEL_HEIGHT, INCHES_PER_MARK, SPREAD = 1.9, 0.16, 0.6


def people_figure(spread: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> Figure:
    """In the first variant. A dot is a value, and its bar has the middle half of the epochs."""
    people = design.drop_duplicates("subject").sort_values("group", kind="stable")
    places = pd.Series(range(len(people)), people["subject"])
    conditions, count = layout.conditions, len(layout.measures)
    width = max(2.0, 0.8 + INCHES_PER_MARK * len(people) * (1 + len(conditions)))
    rows = math.ceil(count / max(1, int(style.PAGE / width)))
    figure = style.new_figure(style.PAGE, 0.5 + PANEL_HEIGHT * rows, layout.simulated)
    offsets = SPREAD * ((np.arange(len(conditions)) + 0.5) / len(conditions) - 0.5)
    names = [
        f"{row.subject}\n{spoken(row.group) if layout.groups else ''}".strip()
        for row in people.itertuples()
    ]
    for number, measure in enumerate(layout.measures, start=1):
        axes = figure.add_subplot(rows, math.ceil(count / rows), number)
        for index, condition in enumerate(conditions):
            own = where(spread, variant=layout.variants[0], measure=measure, condition=condition)
            x, colour = own["subject"].map(places) + offsets[index], style.colour(index)
            quartiles = own["lower_quartile"], own["upper_quartile"]
            axes.vlines(x, *quartiles, color=colour, linewidth=4, alpha=0.35)
            axes.plot(x, own["value"], style.marker(index), color=colour, markersize=4)
        labels = [name.replace("$", r"\$") for name in names]
        axes.set_xticks(places, labels, rotation=90 if max(map(len, people["subject"])) > 6 else 0)
        axes.set(xlim=(-0.6, len(people) - 0.4), ylabel=layout.label_with_unit(measure))
    looks = {
        style.wrapped(spoken(name), 1.5): Line2D(
            [], [], color=style.colour(n), marker=style.marker(n), ls=""
        )
        for n, name in enumerate(conditions if layout.paired else ["value"])
    }
    looks["middle half of the epochs"] = Line2D([], [], color=style.GREY, linewidth=4, alpha=0.35)
    figure.legend(looks.values(), looks, loc="outside lower center", ncols=5)
    return figure
