"""Find the subjects whose difference scores lie far from everyone else's."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from eeginfo.contrast.statistics.pairs import SCORE
from eeginfo.stats.outliers import fences


def flag_scores(pairs: pd.DataFrame, iqr_factor: float) -> pd.DataFrame:
    """One row for each difference score that exists."""
    scores = pairs[["subject", *SCORE, "difference"]].dropna().sort_values(SCORE, kind="stable")
    differences, ends = scores["difference"].to_numpy(), np.empty((len(scores), 2))
    for rows in scores.groupby(SCORE).indices.values():
        ends[rows] = fences(differences[rows], iqr_factor)
    low, high = ends.T
    flagged = (differences < low) | (differences > high)
    return scores.assign(low_fence=low, high_fence=high, flagged=flagged)


def exclusions(scores: pd.DataFrame, subjects: Sequence[str], share: float) -> pd.DataFrame:
    """A subject is excluded when more than `share` of the scores that it has are flagged."""
    counts = scores.groupby("subject")["flagged"].agg(flagged="sum", scores="size")
    counts = counts.reindex(pd.Index(subjects, name="subject"), fill_value=0).reset_index()
    return counts.assign(excluded=counts["flagged"] / counts["scores"] > share)
