"""Whom the paper's analyses of groups take: conditions, halves and sex-matched subgroups."""

import pandas as pd

from eeginfo.core.notices import Notice
from eeginfo.core.seeds import random_stream
from eeginfo.studies.networks.settings import Factors


def conditions_with_groups(cells: pd.DataFrame, factors: Factors) -> list[str]:
    """Return the conditions in which every group has two subjects. Without groups there are none.

    `cells` has the columns subject, condition and group.
    """
    sizes = cells.groupby(["condition", "group"])["subject"].nunique()
    return [
        condition
        for condition in factors.conditions
        if factors.groups and all(sizes.get((condition, name), 0) > 1 for name in factors.groups)
    ]


def skipped_conditions(cells: pd.DataFrame, factors: Factors) -> list[Notice]:
    """Warn of each condition in which the groups are too small for the paper's analyses."""
    compared = conditions_with_groups(cells, factors)
    return [
        Notice(
            "groups_too_small",
            f"in {condition} a group has under two subjects, so PERMANOVA, MDS, the split halves "
            "and the classification skip that condition",
        )
        for condition in factors.conditions
        if factors.groups and condition not in compared
    ]


def is_sex_matched(members: pd.DataFrame) -> pd.Series:
    """Flag the sex-matched subgroups among these rows of subjects.tsv.

    Where some of a subgroup lack the condition, the last of the other sex are left out too.
    """
    matched = members[members["sex_matched"]]
    women = matched["sex"].eq("F").groupby(matched["group"]).transform("sum")
    men = matched["sex"].eq("M").groupby(matched["group"]).transform("sum")
    stays = matched.groupby(["group", "sex"]).cumcount() < women.clip(upper=men)
    return stays.reindex(members.index, fill_value=False)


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
    if participants["group"].eq("").all():
        return table  # no analysis takes the subgroups, so there is nothing to note
    if participants["sex"].eq("").all():
        table["note"] = "no sex is given, so the halves are plain random"
    else:
        note = "the group lacks women or men (F, M), so it has no sex-matched subgroup"
        table.loc[n_per_sex == 0, "note"] = note
    return table
