"""The contrast's own warnings."""

from operator import itemgetter

import pandas as pd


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
