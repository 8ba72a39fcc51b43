"""The correlation of each feature with each score, between subjects and within them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.doubts import may_be_group_difference
from eeginfo.stats.correlation import between_subjects, varies_within_subjects, within_subjects
from eeginfo.stats.multicomp import holm
from eeginfo.stats.verdicts import BETWEEN, WITHIN

COLUMNS = [
    *("n", "estimate", "ci_low", "ci_high", "p", "p_holm", "note", "p_pearson", "p_rm_corr"),
    *("estimate_given_group", "p_given_group"),
]


def correlate(dataset: Dataset, scores: Sequence[str], confidence: float) -> pd.DataFrame:
    """Return a correlation for each score, level and feature.

    `scores` are columns of the design. Only a score that changes between some subject's conditions
    has the level "within". Holm's correction runs over the features of one score and level.
    """
    design = dataset.design
    features = list(zip(dataset.feature_keys(), dataset.by_subject(), strict=True))
    rows = []
    for name in scores:
        score = design.by_subject(design.numbers(name))
        score_note = _unreadable_cells(name, design)
        levels = [BETWEEN, WITHIN] if varies_within_subjects(score) else [BETWEEN]
        for level in levels:
            for feature, values in features:
                if level == BETWEEN:
                    row = _between(score, values, design, confidence)
                else:
                    correlation = within_subjects(score, values, confidence)
                    row = vars(correlation) | {"p_rm_corr": correlation.p_classical}
                note = "; ".join(filter(None, [row["note"], score_note]))
                rows.append(feature | row | {"score": name, "level": level, "note": note})
    table = pd.DataFrame(rows, columns=["score", "level", *dataset.features.names, *COLUMNS])
    table["p_holm"] = table.groupby(["score", "level"])["p"].transform(holm)
    return table


def _between(score: Floats, values: Floats, design: Design, confidence: float) -> dict[str, Any]:
    """Return the correlation between subjects and, with groups, the partial one given the group."""
    correlation = between_subjects(score, values, confidence)
    row = vars(correlation) | {"p_pearson": correlation.p_classical}
    if design.groups:
        partial = between_subjects(score, values, confidence, design.group_codes)
        row |= {"estimate_given_group": partial.estimate, "p_given_group": partial.p}
        if may_be_group_difference(row, confidence):
            why = f"within them, {partial.note}" if partial.note else "it does not show within them"
            row["note"] = f"may be a difference between groups: {why}"
    return row


def _unreadable_cells(name: str, design: Design) -> str:
    """Return a note on the cells of a score that hold no number."""
    given = design.table[name].count()
    unreadable = given - np.isfinite(design.numbers(name)).sum()
    if unreadable:
        return f"{name} is no number in {unreadable} of {given} cells, which are left out"
    if len(design.table) and not given:
        return f"{name} is missing for everyone"
    return ""
