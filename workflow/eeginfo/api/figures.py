"""Redraw a contrast's main figures from its published tables."""

import io
from collections.abc import Callable, Mapping

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from eeginfo.inference.comparison import comparisons_of
from eeginfo.studies.contrast.designs.per_comparison import rows_of
from eeginfo.studies.contrast.designs.table import without_outliers
from eeginfo.studies.contrast.figures.comparisons import comparisons_figure
from eeginfo.studies.contrast.figures.maps import maps_figure
from eeginfo.studies.contrast.figures.responses import responses_figure, trial_courses_figure
from eeginfo.studies.contrast.figures.subjects import people_figure, values_figure
from eeginfo.studies.contrast.layout import Layout

Tables = Mapping[str, pd.DataFrame]

# The table that each figure plots. A run without that table lacks the figure.
SOURCE_TABLES = {
    "effects": "verdicts",
    "values": "measures",
    "people": "spread",
    "maps": "channel_effects",
    "responses": "averages",
    "trial_courses": "trial_courses",
}


def draw(name: str, tables: Tables, design: pd.DataFrame, layout: Layout) -> Figure:
    table = tables[SOURCE_TABLES[name]]
    analysed = without_outliers(design, tables["outliers"])
    excluded = tables["outliers"].query("excluded")["subject"].tolist()
    comparisons = comparisons_of(layout)
    drawings: dict[str, Callable[[], Figure]] = {
        "effects": lambda: comparisons_figure(table, layout),
        "values": lambda: values_figure(table, design, excluded, layout),
        "people": lambda: people_figure(table, design, layout),
        "maps": lambda: maps_figure(
            rows_of(table, comparisons[0]), tables["positions"], comparisons[0], layout
        ),
        "responses": lambda: responses_figure(table, layout),
        "trial_courses": lambda: trial_courses_figure(
            table, tables["time_effects"], analysed, layout
        ),
    }
    with mpl.rc_context():  # leaves the notebook's Matplotlib style as it is
        return with_notebook_display(drawings[name]())


def with_notebook_display(figure: Figure) -> Figure:
    """Add IPython's display hook, since Jupyter registers its own only once pyplot is used."""

    def as_png() -> bytes:
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=130)
        return buffer.getvalue()

    vars(figure)["_repr_png_"] = as_png
    return figure
