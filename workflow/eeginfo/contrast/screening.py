"""Find the subjects whose difference scores lie far from everyone else's."""

import math
from collections import Counter
from collections.abc import Sequence

from eeginfo.contrast.collect import Record
from eeginfo.contrast.pairs import PairsByScore
from eeginfo.stats.outliers import fences

SCORE_COLUMNS = [
    *("subject", "variant", "measure", "difference", "low_fence", "high_fence", "flagged"),
]


def flag_scores(pairs: PairsByScore, subjects: Sequence[str], iqr_factor: float) -> list[Record]:
    """One row for each difference score that exists."""
    rows = []
    for (variant, measure), pair in pairs.items():
        low, high = fences(pair.differences, iqr_factor)
        rows += [
            {
                "subject": subject,
                "variant": variant,
                "measure": measure,
                "difference": score,
                "low_fence": low,
                "high_fence": high,
                "flagged": not low <= score <= high,
            }
            for subject, score in zip(subjects, pair.differences, strict=True)
            if not math.isnan(score)
        ]
    return rows


def exclusions(scores: Sequence[Record], subjects: Sequence[str], share: float) -> list[Record]:
    """A subject is excluded when more than `share` of the scores that it has are flagged."""
    counts = Counter(row["subject"] for row in scores)
    flags = Counter(row["subject"] for row in scores if row["flagged"])
    return [
        {
            "subject": subject,
            "flagged": flags[subject],
            "scores": counts[subject],
            "excluded": counts[subject] > 0 and flags[subject] / counts[subject] > share,
        }
        for subject in subjects
    ]
