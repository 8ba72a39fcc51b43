"""Random halves of each group, and subgroups with as many women as men."""

import pandas as pd

from eeginfo.core.seeds import random_stream


def with_subgroups(participants: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Add the columns `half` (A or B), `sex_matched` and `note` to the table of participants.

    Each group is sorted by sex and a random key. The halves take its subjects alternately, and the
    sex-matched subgroup takes the first n women and the first n men.
    """
    keys = [random_stream(seed, "half", subject).random() for subject in participants["subject"]]
    shuffled = participants.assign(key=keys).sort_values(["sex", "key"])
    women = shuffled["sex"].eq("F").groupby(shuffled["group"]).transform("sum")
    men = shuffled["sex"].eq("M").groupby(shuffled["group"]).transform("sum")
    n_per_sex = women.clip(upper=men)
    rank_in_sex = shuffled.groupby(["group", "sex"]).cumcount()

    table = participants.assign(
        half=(shuffled.groupby("group").cumcount() % 2).map({0: "A", 1: "B"}),
        sex_matched=shuffled["sex"].isin(["F", "M"]) & (rank_in_sex < n_per_sex),
        note="",
    )
    if participants["sex"].eq("").all():
        table["note"] = "no sex is given, so the halves are plain random"
    else:
        note = "the group lacks women or men (F, M), so it has no sex-matched subgroup"
        table.loc[n_per_sex == 0, "note"] = note
    return table
