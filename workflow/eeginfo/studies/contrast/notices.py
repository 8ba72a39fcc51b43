"""Warnings about the contrast's outliers, missing values and numbers of epochs."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from eeginfo.core.names import join_and, spaced
from eeginfo.core.notices import NAMES_PLACEHOLDER, Notice, without_kinds
from eeginfo.inference.confounds.indices import UNEVEN_COUNTS, UNEVEN_REJECTION
from eeginfo.measuring.call import Call
from eeginfo.recordings.segment import RANK_KINDS
from eeginfo.recordings.tables import is_rejected
from eeginfo.studies.contrast.layout import Layout

MIN_TRIALS = 10


def exclusion_warnings(outliers: pd.DataFrame) -> list[Notice]:
    """Warn of each outlying subject, whether excluded or kept by a decision."""
    notices = []
    for row in outliers[outliers["outlying"]].itertuples():
        flagged = f"flagged on {row.flagged} of {row.scores} scores"
        if row.excluded:
            kind, fate = "outlier", f"is excluded as an outlier, {flagged}"
            fix = (
                "The statistics with the outliers are in all_subjects/. To keep the subject, "
                "give `decisions` a row with the subject and no path"
            )
        else:
            kind, fate = "outlier_kept", f"is an outlier, {flagged}, but is kept by a decision"
            fix = ""
        notices.append(Notice(kind, f"subject {NAMES_PLACEHOLDER} {fate}", fix, (row.subject,)))
    return notices


def with_warning_notes(values: pd.DataFrame, calls: Iterable[Call]) -> pd.DataFrame:
    """Prepare the values' notes for use as warnings.

    A note that explains an NA gains the list of the measures that it affected. Notes on linearly
    dependent channels are dropped, unless a measure needs full rank, as a user's own may.
    """
    affected: dict[Notice, set[str]] = defaultdict(set)
    for row in values[values["value"].isna()].itertuples():
        affected[row.notes[0]].add(row.measure)
    with_cost = {
        notice: replace(notice, cost=f"NA for: {', '.join(sorted(measures))}.")
        for notice, measures in affected.items()
    }
    rank_matters = any(call.needs_full_rank or not call.is_built_in for call in calls)
    dropped_kinds = () if rank_matters else RANK_KINDS
    notes = [
        [with_cost.get(notice, notice) for notice in without_kinds(dropped_kinds, row_notes)]
        for row_notes in values["notes"]
    ]
    return values.assign(notes=pd.Series(notes, values.index, dtype=object))


def missing_region_warnings(values: pd.DataFrame, layout: Layout) -> list[Notice]:
    """Warn of measures that have channel values, but no regions for lack of `PER_CHANNEL`."""
    with_channels = set(values.loc[values["by_channel"].map(bool), "measure"])
    with_regions = {region.measure for region in layout.regions}
    return [
        Notice(
            "no_regions",
            f"the measure '{name}' gets no regions until its file declares `PER_CHANNEL = True`",
        )
        for name in layout.measures
        if layout.regions and name in with_channels - with_regions
    ]


def trial_warnings(recordings: pd.DataFrame, layout: Layout) -> list[Notice]:
    """Warn of subjects with few trials, if any measure takes the trials' average."""
    counts = recordings.groupby(["subject", "condition"], sort=False)["trials"].sum(min_count=1)
    few = counts[counts < MIN_TRIALS].index.unique("subject")
    if not (layout.on_average and len(few)):
        return []
    cause = (
        f"an average of subject {NAMES_PLACEHOLDER} has under {MIN_TRIALS} trials, and is mostly "
        "noise"
    )
    fix = f"`min_epochs: {MIN_TRIALS}` drops such recordings"
    return [Notice("few_trials", cause, fix, tuple(few))]


def epoch_warnings(epochs: pd.DataFrame, pool: bool) -> list[Notice]:
    """Warn if the conditions differ in their rejection rates or, with `pool`, epoch counts."""
    by_subject = epochs.assign(rejected=is_rejected(epochs)).groupby(
        ["condition", "subject"], sort=False
    )
    rejected = by_subject["rejected"].mean().groupby("condition", sort=False).mean()
    notices = []
    if rejected.max() - rejected.min() > UNEVEN_REJECTION:
        shares = join_and(f"{share:.0%} in {spaced(name)}" for name, share in rejected.items())
        cause = (
            f"the conditions differ in how many epochs were rejected: {shares}. What is left may "
            "differ in its artefacts too"
        )
        fix = "look at cleaning.tsv and the figures of the cleaning"
        notices.append(Notice("conditions_rejected", cause, fix))
    counts = by_subject["kept"].sum().groupby("condition", sort=False).median()
    if pool and counts.max() > UNEVEN_COUNTS * counts.min():
        medians = join_and(f"{count:g} in {spaced(name)}" for name, count in counts.items())
        cause = (
            f"the conditions pool different numbers of epochs ({medians}), and a model's bias and "
            "order depend on that"
        )
        notices.append(Notice("uneven_pools", cause, "Set `epochs` and `min_epochs` to one number"))
    return notices
