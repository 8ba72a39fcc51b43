"""sample_size.tsv: how many subjects a new study needs to detect each effect."""

import math
from bisect import bisect_left

import pandas as pd
from scipy import special

from eeginfo.inference.comparison import KEY, PAIRED
from eeginfo.stats.verdicts import DIRECTIONAL, LEVEL, NO_INTERVAL

POWER = 0.8
MAX_SUBJECTS = 1_000_000
COUNTS = {1: "subjects", 2: "subjects in each group"}
COLUMNS = [
    *("variant", "measure", "estimate", "n_needed", "n_needed_at_weak_end", "note", "counts"),
    *KEY,
]


def subjects_needed(effect: float, groups: int = 1) -> float:
    """Return the smallest n at which a two-sided t test has POWER, or NaN if it is over a million.

    The test is paired or, with two `groups`, has n subjects in each.
    """

    def suffices(n: int) -> bool:
        df = groups * (n - 1)
        noncentrality = abs(effect) * math.sqrt(n / groups)
        critical = special.stdtrit(df, 1 - LEVEL / 2)
        # Significance in the wrong direction counts as a miss too.
        miss_rate = special.nctdtr(df, noncentrality, critical)
        return bool(miss_rate <= 1 - POWER or noncentrality > 3 * critical)

    sizes = range(2, MAX_SUBJECTS)
    index = bisect_left(sizes, True, key=suffices)
    return sizes[index] if index < len(sizes) else math.nan


def sample_size_table(comparisons: pd.DataFrame) -> pd.DataFrame:
    """Return the sample size for each estimate, and for the end of its interval nearer to zero.

    The second is the safer one, since a significant effect tends to be overestimated.
    """
    rows = []
    for _, row in comparisons.iterrows():
        groups = 1 if row["kind"] == PAIRED else 2
        weak_end = row[["ci_low", "ci_high"]].abs().min()
        is_clear = row["verdict"] in DIRECTIONAL
        row["n_needed"] = subjects_needed(row["estimate"], groups)
        row["n_needed_at_weak_end"] = subjects_needed(weak_end, groups) if is_clear else math.nan
        row["note"] = _note(row)
        row["counts"] = COUNTS[groups]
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
    if row["verdict"] not in DIRECTIONAL:
        return f"{row['verdict']} for the interval to hold, so no sample size is safe"
    if math.isnan(row["n_needed_at_weak_end"]):
        return "a million subjects would not find the interval's weak end"
    return ""
