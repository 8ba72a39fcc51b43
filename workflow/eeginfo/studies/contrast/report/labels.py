"""How measures are named in the report's sentences."""

from collections.abc import Iterable

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.publishing.report_elements import strip_math
from eeginfo.studies.contrast.layout import Layout


def measure_label(measure: str, layout: Layout) -> str:
    return strip_math(layout.labels[measure])


def listed_measures(measures: Iterable[str], layout: Layout) -> str:
    """Return the measures' labels as a phrase, such as "LZ1, LZ2 and C_N"."""
    return join_and(measure_label(measure, layout) for measure in measures)


def label_with_variant(variant: str, measure: str, layout: Layout) -> str:
    return f"{measure_label(measure, layout)} ({spaced(variant)})"


def row_labels(rows: pd.DataFrame, layout: Layout) -> list[str]:
    """Return the label of each row's measure, with its variant if the study has several."""
    if len(layout.variants) == 1:
        return [measure_label(measure, layout) for measure in rows["measure"]]
    return [label_with_variant(row.variant, row.measure, layout) for row in rows.itertuples()]
