"""Random halves of each group, and subgroups with as many women as men."""

import pandas as pd

from eeginfo.core.seeds import random_stream


def with_subgroups(participants: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Adds each subject's `half` (A or B), whether they are `sex_matched`, and a note."""
    lots = [random_stream(seed, "half", subject).random() for subject in participants["subject"]]
    drawn = participants.assign(lot=lots).sort_values(["sex", "lot"])
    women, men = (drawn["sex"].eq(sex).groupby(drawn["group"]).transform("sum") for sex in "FM")
    pairs = women.clip(upper=men)
    place_in_sex = drawn.groupby(["group", "sex"]).cumcount()

    table = participants.assign(
        half=(drawn.groupby("group").cumcount() % 2).map({0: "A", 1: "B"}),
        sex_matched=drawn["sex"].isin(["F", "M"]) & (place_in_sex < pairs),
        note="",
    )
    if participants["sex"].eq("").all():
        table["note"] = "no sex is given, so the halves are plain random"
    else:
        lacking = "the group lacks women or men (F, M), so it has no sex-matched subgroup"
        table.loc[pairs == 0, "note"] = lacking
    return table
