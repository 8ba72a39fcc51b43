"""trial_courses.tsv and time_effects.tsv."""

import pandas as pd

from eeginfo.core.notices import joined
from eeginfo.recordings.tables import of_kept
from eeginfo.studies.contrast.designs.comparison import KEY
from eeginfo.studies.contrast.designs.sides import CELL, SCORE, by_cell
from eeginfo.studies.contrast.values.collect import Order, in_order
from eeginfo.studies.contrast.verdicts.judge import Judge

MOMENT = [*SCORE, "time"]
EFFECT_COLUMNS = [*KEY, *MOMENT, "estimate", "p", "p_corrected", "n_first", "n_second"]


def trial_courses_table(values: pd.DataFrame, kept: pd.DataFrame, order: Order) -> pd.DataFrame:
    table = of_kept(values, kept)
    table = table.assign(time=table["analysis"].astype(float)).sort_values("time")
    table["note"] = table["notes"].map(joined).where(table["value"].isna(), "")
    return in_order(table, order)[[*CELL, *MOMENT, "value", "note"]]


def time_effects_table(courses: pd.DataFrame, judge: Judge) -> pd.DataFrame:
    """All times of all comparisons, variants and measures are one family."""
    if courses.empty or not judge.comparisons:
        return pd.DataFrame(columns=EFFECT_COLUMNS)
    moments = pd.MultiIndex.from_frame(courses[MOMENT].drop_duplicates())
    return judge.tests(by_cell(courses, judge.design, MOMENT).reindex(columns=moments))[
        EFFECT_COLUMNS
    ]
