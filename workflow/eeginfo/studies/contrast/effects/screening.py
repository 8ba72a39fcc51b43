"""Find the subjects whose scores lie far from those of the others in their group."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from eeginfo.stats.outliers import group_fences
from eeginfo.studies.contrast.designs.sides import CELL, SCORE
from eeginfo.studies.contrast.effects.pairs import pair_up


def screened_scores(
    values: pd.DataFrame, design: pd.DataFrame, conditions: Sequence[str], iqr_factor: float
) -> pd.DataFrame:
    """One row for each score that exists."""
    group_of = design.drop_duplicates("subject").set_index("subject")["group"]
    parts = []
    for name, scores in _scores(values.merge(design[CELL]), list(group_of.index), conditions):
        flagged = flag_scores(scores.assign(group=scores["subject"].map(group_of)), iqr_factor)
        parts.append(flagged.assign(conditions=name))
    return pd.concat(parts, ignore_index=True)


def _scores(
    values: pd.DataFrame, subjects: Sequence[str], conditions: Sequence[str]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """The differences of each two conditions. A lone condition has only its values."""
    if len(conditions) == 1:
        yield conditions[0], values.assign(difference=values["value"].astype(float))
    for pair in combinations(conditions, 2):
        yield " - ".join(pair), pair_up(values, subjects, pair)


def flag_scores(scores: pd.DataFrame, iqr_factor: float) -> pd.DataFrame:
    scores = scores[["subject", *SCORE, "difference", "group"]].dropna()
    scores = scores.sort_values(SCORE, kind="stable")
    differences, groups = scores["difference"].to_numpy(), scores.pop("group").to_numpy()
    ends = np.empty((len(scores), 2))
    for rows in scores.groupby(SCORE).indices.values():
        members = [rows[groups[rows] == group] for group in np.unique(groups[rows])]
        own_fences = group_fences([differences[own] for own in members], iqr_factor)
        for own, fences in zip(members, own_fences, strict=True):
            ends[own] = fences
    low, high = ends.T
    flagged = (differences < low) | (differences > high)
    return scores.assign(low_fence=low, high_fence=high, flagged=flagged, group=groups)


def exclusions(scores: pd.DataFrame, subjects: Sequence[str], share: float) -> pd.DataFrame:
    """A subject is excluded when more than `share` of the scores that it has are flagged."""
    counts = scores.groupby("subject")["flagged"].agg(flagged="sum", scores="size")
    counts = counts.reindex(pd.Index(subjects, name="subject"), fill_value=0).reset_index()
    return counts.assign(excluded=counts["flagged"] / counts["scores"] > share)
