"""Agreement between two segments of the same recording."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pingouin

from eeginfo.arrays import Floats
from eeginfo.contrast.layout import Layout
from eeginfo.contrast.statistics.pairs import SIDES, by_score

MIN_SUBJECTS = 3


@dataclass(frozen=True)
class Icc:
    n: int
    icc: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    note: str = ""


def reliability_table(first: pd.DataFrame, second: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """`first` and `second` are the pairs of the two halves."""
    halves = first.merge(second, on=["subject", "variant", "measure"], suffixes=("", "_later"))
    columns = dict(zip([*layout.conditions, "difference"], [*SIDES, "difference"], strict=True))
    rows = []
    for variant, measure, own in by_score(halves, layout):
        for condition, column in columns.items():
            ratings = own[[column, f"{column}_later"]].dropna().to_numpy()
            key = {"variant": variant, "measure": measure, "condition": condition}
            rows.append(key | vars(absolute_agreement(ratings)))
    return pd.DataFrame(rows)


def absolute_agreement(ratings: Floats) -> Icc:
    """ICC(A,1) of subjects x segments, with its 95% interval."""
    if len(ratings) < MIN_SUBJECTS or np.ptp(ratings) == 0:
        return Icc(len(ratings), note=f"needs {MIN_SUBJECTS} subjects with values that differ")
    subjects, segments = np.indices(ratings.shape).reshape(2, -1)
    table = pd.DataFrame(
        {"subject": subjects, "segment": segments, "value": ratings.ravel() / ratings.std()}
    )
    with warnings.catch_warnings(action="ignore"):  # on a zero residual, which is an ICC of 1
        result = pingouin.intraclass_corr(table, "subject", "segment", "value").iloc[1]
    low, high = result.iloc[-1]
    return Icc(len(ratings), result["ICC"], low, high)
