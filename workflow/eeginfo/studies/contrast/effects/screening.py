"""The outlier screen: find the subjects who lie far from the others in their group."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import CELL, Design
from eeginfo.stats.outliers import group_fences
from eeginfo.studies.contrast.designs.datasets import FEATURE, differences_table


def screened_scores(
    values: pd.DataFrame, design: pd.DataFrame, conditions: Sequence[str], iqr_factor: float
) -> pd.DataFrame:
    """Return outlier_scores.tsv: each subject's difference scores, with their Tukey fences."""
    group_of = design.drop_duplicates("subject").set_index("subject")["group"]
    parts = []
    for name, scores in _scores(values.merge(design[CELL]), list(group_of.index), conditions):
        flagged = flag_scores(scores.assign(group=scores["subject"].map(group_of)), iqr_factor)
        parts.append(flagged.assign(conditions=name))
    return pd.concat(parts, ignore_index=True)


def _scores(
    values: pd.DataFrame, subjects: Sequence[str], conditions: Sequence[str]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the differences of each pair of conditions, or the values of a single condition."""
    if len(conditions) == 1:
        yield conditions[0], values.assign(difference=values["value"].astype(float))
    for pair in combinations(conditions, 2):
        dataset = Dataset.from_long(values, Design.crossed(subjects, pair), FEATURE)
        yield " - ".join(pair), differences_table(dataset)


def flag_scores(scores: pd.DataFrame, iqr_factor: float) -> pd.DataFrame:
    """Add the fences of each score's feature and group, and flag the scores beyond them."""
    scores = scores[["subject", *FEATURE, "difference", "group"]].dropna()
    scores = scores.sort_values(FEATURE, kind="stable")
    differences = scores["difference"].to_numpy()
    groups = scores.pop("group").to_numpy()
    fences = np.empty((len(scores), 2))
    for rows in scores.groupby(FEATURE).indices.values():
        rows_by_group = [rows[groups[rows] == group] for group in np.unique(groups[rows])]
        by_group = group_fences([differences[members] for members in rows_by_group], iqr_factor)
        for members, limits in zip(rows_by_group, by_group, strict=True):
            fences[members] = limits
    low, high = fences.T
    flagged = (differences < low) | (differences > high)
    return scores.assign(low_fence=low, high_fence=high, flagged=flagged, group=groups)


def exclusions(
    scores: pd.DataFrame,
    subjects: Sequence[str],
    share: float,
    kept: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Return outliers.tsv. A subject is outlying if over `share` of their scores are flagged.

    They are then excluded, unless they are in `kept`, which gives the reason for that decision.
    """
    counts = scores.groupby("subject")["flagged"].agg(flagged="sum", scores="size")
    counts = counts.reindex(pd.Index(subjects, name="subject"), fill_value=0).reset_index()
    outlying = counts["flagged"] / counts["scores"] > share
    reasons = [(kept or {}).get(subject, "") for subject in subjects]
    is_kept = counts["subject"].isin(list(kept or {}))
    return counts.assign(
        excluded=outlying & ~is_kept,
        outlying=outlying,
        reason=reasons,
        decided_by=np.where(is_kept, "manual", "automatic"),
    )
