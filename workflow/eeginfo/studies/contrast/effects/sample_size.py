"""sample_size.tsv: how many subjects a new study needs to detect each effect."""

import math
from bisect import bisect_left
from itertools import count
from typing import Any

import pandas as pd
from scipy import special

from eeginfo.inference.comparison import KEY, PAIRED, is_underpowered
from eeginfo.stats.verdicts import DIRECTIONAL, LEVEL, MAX_REALISTIC_SUBJECTS, NO_INTERVAL, POWER

MAX_SUBJECTS = 1_000_000
COUNTS = {1: "subjects", 2: "subjects in each group"}
COLUMNS = [
    *("variant", "measure", "estimate", "n_needed", "n_needed_at_weak_end", "note", "counts"),
    *KEY,
    *("power", "significance_level", "advice"),
]


def subjects_needed(effect: float, groups: int = 1, power: float = POWER) -> float:
    """Return the smallest n at which a two-sided t test has `power`, or NaN beyond a million.

    The test is paired or, with two `groups`, has n subjects in each.
    """

    def suffices(n: int) -> bool:
        df = groups * (n - 1)
        noncentrality = abs(effect) * math.sqrt(n / groups)
        critical = special.stdtrit(df, 1 - LEVEL / 2)
        # Significance in the wrong direction counts as a miss too.
        miss_rate = special.nctdtr(df, noncentrality, critical)
        # SciPy may give NaN for a huge effect, whose power is above any that the config allows.
        return bool(miss_rate <= 1 - power or noncentrality > 3 * critical)

    sizes = range(2, MAX_SUBJECTS)
    index = bisect_left(sizes, True, key=suffices)
    return sizes[index] if index < len(sizes) else math.nan


def sample_size_table(comparisons: pd.DataFrame, power: float = POWER) -> pd.DataFrame:
    """Return the sample size for each estimate, and for the end of its interval nearer to zero.

    The second is the safer one, since a significant effect tends to be overestimated.
    """
    rows = []
    for row in comparisons.to_dict("records"):
        groups = 1 if row["kind"] == PAIRED else 2
        is_clear = row["verdict"] in DIRECTIONAL
        weak_end = min(abs(row["ci_low"]), abs(row["ci_high"])) if is_clear else math.nan
        row["n_needed"] = subjects_needed(row["estimate"], groups, power)
        row["n_needed_at_weak_end"] = subjects_needed(weak_end, groups, power)
        row["note"] = _note(row)
        row["counts"] = COUNTS[groups]
        row["power"], row["significance_level"] = power, LEVEL
        row["advice"] = _advice(row)
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS)


def _note(row: dict[str, Any]) -> str:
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


def _advice(row: dict[str, Any]) -> str:
    """Say what to plan for. A figure beyond any realistic study is given only in words."""
    if math.isnan(row["estimate"]):
        return "no figure can be given"
    too_many = f"over {MAX_REALISTIC_SUBJECTS:,} {row['counts']}, too many for a realistic study"
    if not row["n_needed"] <= MAX_REALISTIC_SUBJECTS:
        return f"even the estimate would take {too_many}"
    least = next(n for n in count(2) if not is_underpowered(row["kind"], n, n))
    if row["n_needed_at_weak_end"] < least:
        return f"plan for {least} {row['counts']}, since no permutation test passes with fewer"
    if row["n_needed_at_weak_end"] <= MAX_REALISTIC_SUBJECTS:
        return f"to be cautious, plan for {row['n_needed_at_weak_end']:,.0f} {row['counts']}"
    if row["verdict"] in DIRECTIONAL:
        return f"the interval's end nearer to zero would take {too_many}"
    return "there is no cautious figure, so plan for the smallest effect that would matter"
