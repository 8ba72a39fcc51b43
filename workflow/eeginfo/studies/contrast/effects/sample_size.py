"""The subjects that a new study needs to find each effect."""

import math
from bisect import bisect_left

import pandas as pd
from scipy import special

from eeginfo.stats.verdicts import CLEAR, NO_INTERVAL
from eeginfo.studies.contrast.designs.comparison import KEY, PAIRED

POWER, LEVEL = 0.8, 0.05
MOST_SUBJECTS = 1_000_000
COUNTS = {1: "subjects", 2: "subjects in each group"}
COLUMNS = [
    *("variant", "measure", "estimate", "n_needed", "n_needed_at_weak_end", "note", "counts"),
    *KEY,
]


def subjects_needed(effect: float, groups: int = 1) -> float:
    """For a two-sided t test, paired or in each of two groups; NaN if a million would not do."""

    def suffices(n: int) -> bool:
        freedom, shift = groups * (n - 1), abs(effect) * math.sqrt(n / groups)
        critical = special.stdtrit(freedom, 1 - LEVEL / 2)
        misses = special.nctdtr(freedom, shift, critical)  # the wrong tail would be no success
        return bool(misses <= 1 - POWER or shift > 3 * critical)

    sizes = range(2, MOST_SUBJECTS)
    index = bisect_left(sizes, True, key=suffices)
    return sizes[index] if index < len(sizes) else math.nan


def sample_size_table(comparisons: pd.DataFrame) -> pd.DataFrame:
    """An effect that was found tends to be overestimated, so its interval's weak end counts too."""
    rows = []
    for _, row in comparisons.iterrows():
        groups, weak_end = 1 if row["kind"] == PAIRED else 2, row[["ci_low", "ci_high"]].abs().min()
        is_clear = row["verdict"] in CLEAR
        row["n_needed"] = subjects_needed(row["estimate"], groups)
        row["n_needed_at_weak_end"] = subjects_needed(weak_end, groups) if is_clear else math.nan
        row["note"], row["counts"] = _note(row), COUNTS[groups]
        rows.append(row[COLUMNS].to_dict())
    return pd.DataFrame(rows, columns=COLUMNS)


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
