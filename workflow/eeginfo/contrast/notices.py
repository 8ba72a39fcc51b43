"""The contrast's own warnings."""

import re
from collections.abc import Iterable
from operator import itemgetter

import pandas as pd

from eeginfo.contrast.layout import Layout
from eeginfo.contrast.measuring.call import Call
from eeginfo.core.names import listed, spoken

# A difference in the mean share of rejected epochs, and a ratio of the median counts.
UNEVEN_REJECTION = 0.1
UNEVEN_COUNTS = 1.25
ABOUT_RANK = re.compile("are rank-deficient|are all but dependent|are sums of others")


def exclusion_warnings(outliers: pd.DataFrame) -> list[str]:
    return [
        f"subject {row.subject} is excluded as an outlier, flagged on {row.flagged} of "
        f"{row.scores} scores. The statistics with everyone are in all_subjects/."
        for row in outliers[outliers["excluded"]].itertuples()
    ]


def lost_measures(values: pd.DataFrame) -> dict[str, str]:
    """For each reason for an NA, a sentence that names the measures that it cost."""
    lost = values[values["value"].isna()]
    by_reason = lost["measure"].groupby(lost["notes"].map(itemgetter(0)))
    return {reason: f"NA for: {', '.join(sorted(set(names)))}." for reason, names in by_reason}


def relevant_notes(values: pd.DataFrame, calls: Iterable[Call]) -> pd.DataFrame:
    """Dependent channels are worth no warning if no measure minds them. A user's own might."""
    if any(call.needs_full_rank or not call.is_built_in for call in calls):
        return values
    notes = [[note for note in own if not ABOUT_RANK.search(note)] for own in values["notes"]]
    return values.assign(notes=pd.Series(notes, values.index, dtype=object))


def undeclared_channels(values: pd.DataFrame, layout: Layout) -> list[str]:
    with_channels = set(values.loc[values["by_channel"].map(bool), "measure"])
    averaged = {region.measure for region in layout.regions}
    return [
        f"the measure '{name}' gets no regions until its file declares `PER_CHANNEL = True`."
        for name in layout.measures
        if layout.regions and name in with_channels - averaged
    ]


def epoch_warnings(epochs: pd.DataFrame, pool: bool) -> list[str]:
    by_subject = epochs.groupby(["condition", "subject"], sort=False)["kept"]
    rejected = (1 - by_subject.mean()).groupby("condition", sort=False).mean()
    lines = []
    if rejected.max() - rejected.min() > UNEVEN_REJECTION:
        shares = listed(f"{share:.0%} in {spoken(name)}" for name, share in rejected.items())
        lines.append(
            f"the conditions differ in how many epochs were rejected: {shares}. What is left may "
            "differ in its artefacts too; look at cleaning.tsv and the figures of the cleaning."
        )
    counts = by_subject.sum().groupby("condition", sort=False).median()
    if pool and counts.max() > UNEVEN_COUNTS * counts.min():
        medians = listed(f"{count:g} in {spoken(name)}" for name, count in counts.items())
        lines.append(
            f"the conditions pool different numbers of epochs ({medians}), and a model's bias and "
            "order depend on that. Set `epochs` and `min_epochs` to one number."
        )
    return lines
