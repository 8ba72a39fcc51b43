"""The contrast's own warnings."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from eeginfo.core.names import listed, spoken
from eeginfo.core.notices import WHOM, Notice, without
from eeginfo.measuring.call import Call
from eeginfo.recordings.segment import RANK_KINDS
from eeginfo.recordings.tables import is_rejected
from eeginfo.studies.contrast.layout import Layout

# A difference in the mean share of rejected epochs, and a ratio of the median counts.
UNEVEN_REJECTION = 0.1
UNEVEN_COUNTS = 1.25
LEAST_AVERAGED = 10


def exclusion_warnings(outliers: pd.DataFrame) -> list[Notice]:
    return [
        Notice(
            "outlier",
            f"subject {WHOM} is excluded as an outlier, flagged on {row.flagged} of "
            f"{row.scores} scores",
            "The statistics with everyone are in all_subjects/",
            (row.subject,),
        )
        for row in outliers[outliers["excluded"]].itertuples()
    ]


def value_notes(values: pd.DataFrame, calls: Iterable[Call]) -> pd.DataFrame:
    """Each reason for an NA names the measures that it cost.

    Dependent channels are worth no warning if no measure minds them. A user's own might.
    """
    lost: dict[Notice, set[str]] = defaultdict(set)
    for row in values[values["value"].isna()].itertuples():
        lost[row.notes[0]].add(row.measure)
    costly = {own: replace(own, cost=f"NA for: {', '.join(sorted(lost[own]))}.") for own in lost}
    is_minded = any(call.needs_full_rank or not call.is_built_in for call in calls)
    shown = (without(() if is_minded else RANK_KINDS, own) for own in values["notes"])
    notes = [[costly.get(notice, notice) for notice in own] for own in shown]
    return values.assign(notes=pd.Series(notes, values.index, dtype=object))


def undeclared_channels(values: pd.DataFrame, layout: Layout) -> list[Notice]:
    with_channels = set(values.loc[values["by_channel"].map(bool), "measure"])
    averaged = {region.measure for region in layout.regions}
    return [
        Notice(
            "no_regions",
            f"the measure '{name}' gets no regions until its file declares `PER_CHANNEL = True`",
        )
        for name in layout.measures
        if layout.regions and name in with_channels - averaged
    ]


def trial_warnings(recordings: pd.DataFrame, layout: Layout) -> list[Notice]:
    counts = recordings.groupby(["subject", "condition"], sort=False)["trials"].sum(min_count=1)
    few = counts[counts < LEAST_AVERAGED].index.unique("subject")
    if not (layout.on_average and len(few)):
        return []
    cause = f"an average of subject {WHOM} has under {LEAST_AVERAGED} trials, and is mostly noise"
    return [
        Notice(
            "few_trials", cause, f"`min_epochs: {LEAST_AVERAGED}` drops such recordings", tuple(few)
        )
    ]


def epoch_warnings(epochs: pd.DataFrame, pool: bool) -> list[Notice]:
    by_subject = epochs.assign(rejected=is_rejected(epochs)).groupby(
        ["condition", "subject"], sort=False
    )
    rejected = by_subject["rejected"].mean().groupby("condition", sort=False).mean()
    notices = []
    if rejected.max() - rejected.min() > UNEVEN_REJECTION:
        shares = listed(f"{share:.0%} in {spoken(name)}" for name, share in rejected.items())
        cause = (
            f"the conditions differ in how many epochs were rejected: {shares}. What is left may "
            "differ in its artefacts too"
        )
        cure = "look at cleaning.tsv and the figures of the cleaning"
        notices.append(Notice("conditions_rejected", cause, cure))
    counts = by_subject["kept"].sum().groupby("condition", sort=False).median()
    if pool and counts.max() > UNEVEN_COUNTS * counts.min():
        medians = listed(f"{count:g} in {spoken(name)}" for name, count in counts.items())
        cause = (
            f"the conditions pool different numbers of epochs ({medians}), and a model's bias and "
            "order depend on that"
        )
        notices.append(Notice("uneven_pools", cause, "Set `epochs` and `min_epochs` to one number"))
    return notices
