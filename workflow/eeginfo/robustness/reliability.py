"""Agreement between two segments of the same recording."""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pingouin

from eeginfo.arrays import Floats
from eeginfo.contrast.pairs import PairsByScore

Record = dict[str, Any]

MIN_SUBJECTS = 3


def reliability_rows(
    first: PairsByScore, second: PairsByScore, conditions: Sequence[str]
) -> Iterator[Record]:
    parts = dict(zip([*conditions, "difference"], ["first", "second", "differences"], strict=True))
    for (variant, measure), pair in first.items():
        for condition, part in parts.items():
            ratings = np.column_stack([getattr(p, part) for p in (pair, second[variant, measure])])
            key = {"variant": variant, "measure": measure, "condition": condition}
            yield key | absolute_agreement(ratings[~np.isnan(ratings).any(axis=1)])


def absolute_agreement(ratings: Floats) -> Record:
    """ICC(A,1) of subjects x segments, with its 95% interval."""
    row = {"n": len(ratings), "icc": np.nan, "ci_low": np.nan, "ci_high": np.nan}
    if len(ratings) < MIN_SUBJECTS or np.ptp(ratings) == 0:
        return row | {"note": f"needs {MIN_SUBJECTS} subjects with values that differ"}
    subjects, segments = np.indices(ratings.shape).reshape(2, -1)
    table = pd.DataFrame(
        {"subject": subjects, "segment": segments, "value": ratings.ravel() / ratings.std()}
    )
    with warnings.catch_warnings(action="ignore"):  # on a zero residual, which is an ICC of 1
        result = pingouin.intraclass_corr(table, "subject", "segment", "value").iloc[1]
    low, high = result.iloc[-1]
    return row | {"icc": result["ICC"], "ci_low": low, "ci_high": high, "note": ""}
