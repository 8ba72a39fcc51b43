"""The subjects that a new study needs to find each effect."""

import math
from bisect import bisect_left

import pandas as pd
from scipy import special

from eeginfo.publishing.tsv import where
from eeginfo.stats.verdicts import CLEAR, NO_INTERVAL

POWER, LEVEL = 0.8, 0.05
MOST_SUBJECTS = 1_000_000


def subjects_needed(effect: float) -> float:
    """For a two-sided paired t test; NaN if a million would not do."""

    def suffices(n: int) -> bool:
        critical, shift = special.stdtrit(n - 1, 1 - LEVEL / 2), abs(effect) * math.sqrt(n)
        misses = special.nctdtr(n - 1, shift, critical)  # the wrong tail would be no success
        return bool(misses <= 1 - POWER or shift > 3 * critical)

    sizes = range(2, MOST_SUBJECTS)
    index = bisect_left(sizes, True, key=suffices)
    return sizes[index] if index < len(sizes) else math.nan


def sample_size_table(effects: pd.DataFrame) -> pd.DataFrame:
    """An effect that was found tends to be overestimated, so its interval's weak end counts too."""
    effects = where(effects, estimator="standard")
    clear = effects["verdict"].isin(CLEAR)
    weak_end = effects[["ci_low", "ci_high"]].abs().min(axis=1)

    table = effects[["variant", "measure", "estimate"]].copy()
    table["n_needed"] = effects["estimate"].map(subjects_needed)
    table["n_needed_at_weak_end"] = weak_end[clear].map(subjects_needed)
    table["note"] = [_note(row) for _, row in effects.join(table.filter(like="needed")).iterrows()]
    return table


def _note(row: pd.Series) -> str:
    if math.isnan(row["estimate"]):
        return "the effect could not be computed"
    if math.isnan(row["n_needed"]):
        return "a million subjects would not find so small an effect"
    if row["verdict"] == NO_INTERVAL:
        return "there is no interval, so no sample size is safe"
    if row["ci_low"] <= 0 <= row["ci_high"]:
        return "the interval holds zero, so no sample size is safe"
    if row["verdict"] not in CLEAR:
        return f"{row['verdict']} for the interval to hold, so no sample size is safe"
    if math.isnan(row["n_needed_at_weak_end"]):
        return "a million subjects would not find the interval's weak end"
    return ""
