"""How each measure goes with each score, between subjects and within them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.publishing.tsv import table_of
from eeginfo.stats.correlation import between_subjects, own_ranges, within_subjects
from eeginfo.stats.holm import holm
from eeginfo.studies.contrast.designs.grids import Grid
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Resampling

BETWEEN, WITHIN = "between", "within"


@dataclass(frozen=True)
class Association:
    score: str
    level: str
    variant: str
    measure: str
    n: int
    estimate: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    p: float = np.nan
    p_holm: float = np.nan
    note: str = ""
    p_pearson: float = np.nan
    p_rm_corr: float = np.nan
    estimate_given_group: float = np.nan
    p_given_group: float = np.nan


def associations_table(
    values: pd.DataFrame, design: pd.DataFrame, layout: Layout, resampling: Resampling
) -> pd.DataFrame:
    """Holm's family is one score and level over all measures and variants."""
    grid, confidence = Grid(design, layout), resampling.confidence
    measures = list(grid.measures(values))
    rows: list[Association] = []
    for name in layout.scores:
        score, start = grid.numbers(name), len(rows)
        for variant, measure, own in measures:
            found = vars(between_subjects(score, own, confidence)).copy()
            found["p_pearson"] = found.pop("p_classical")
            row = Association(name, BETWEEN, variant, measure, **found)
            rows.append(_given_group(row, score, own, grid, confidence) if layout.groups else row)
        if own_ranges(score).any():
            for variant, measure, own in measures:
                found = vars(within_subjects(score, own, confidence)).copy()
                found["p_rm_corr"] = found.pop("p_classical")
                rows.append(Association(name, WITHIN, variant, measure, **found))
        if remark := _remark(name, score, grid):
            rows[start:] = [
                replace(row, note="; ".join(filter(None, [row.note, remark])))
                for row in rows[start:]
            ]
    table = table_of(Association, rows)
    table["p_holm"] = table.groupby(["score", "level"])["p"].transform(holm)
    return table


def _remark(name: str, score: Floats, grid: Grid) -> str:
    given = grid.text(name).notna().sum()
    if unread := given - np.isfinite(score).sum():
        return f"{name} is no number in {unread} of {given} cells, which are left out"
    return f"{name} is missing for everyone" if score.size and not given else ""


def _given_group(
    row: Association, score: Floats, measure: Floats, grid: Grid, confidence: float
) -> Association:
    """Groups that differ in both the score and the measure make the two correlate."""
    partial = between_subjects(score, measure, confidence, grid.group_of)
    row = replace(row, estimate_given_group=partial.estimate, p_given_group=partial.p)
    if row.note:
        return row
    if partial.note:
        return replace(row, note=f"may be a difference between groups: within them, {partial.note}")
    reversed_ = row.estimate * partial.estimate < 0
    if row.p <= 1 - confidence and (partial.p > 1 - confidence or reversed_):
        return replace(row, note="may be a difference between groups: it does not show within them")
    return row
