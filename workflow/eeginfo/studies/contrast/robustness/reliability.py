"""Agreement between two segments of the same recording."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import pandas as pd
from scipy import stats

from eeginfo.arrays import Floats
from eeginfo.studies.contrast.designs.comparison import EVERYONE, Comparison
from eeginfo.studies.contrast.designs.sides import samples_of, score_cells
from eeginfo.studies.contrast.layout import Layout

MIN_SUBJECTS = 3


@dataclass(frozen=True)
class Icc:
    n: int
    icc: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    note: str = ""


def reliability_table(
    earlier: pd.DataFrame, later: pd.DataFrame, design: pd.DataFrame, layout: Layout
) -> pd.DataFrame:
    """Of the two halves' values. Groups that differ raise the ICC, so each has its own rows too."""
    rows = []
    for group in [EVERYONE, *layout.groups]:
        members = design if group == EVERYONE else design[design["group"] == group]
        first, second = (_scores(half, members, layout) for half in (earlier, later))
        for variant, measure, condition in product(layout.variants, layout.measures, first):
            ratings = np.column_stack([own[condition][variant, measure] for own in (first, second)])
            found = absolute_agreement(ratings[~np.isnan(ratings).any(axis=1)])
            key = {"variant": variant, "measure": measure, "condition": condition}
            rows.append(key | vars(found) | {"group": group})
    return pd.DataFrame(rows)


def _scores(values: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> dict[str, pd.DataFrame]:
    """Each condition's values, and each two conditions' differences."""
    cells = score_cells(values, design, layout)
    scores = {name: cells[(design["condition"] == name).to_numpy()] for name in layout.conditions}
    for index, pair in enumerate(combinations(layout.conditions, 2)):
        name = " - ".join(pair) if index or "difference" in layout.conditions else "difference"
        (scores[name],) = samples_of(cells, design, Comparison(pair))
    return scores


def absolute_agreement(ratings: Floats) -> Icc:
    """ICC(A,1) of subjects x segments, with its 95% interval."""
    if len(ratings) < MIN_SUBJECTS or np.ptp(ratings) == 0:
        return Icc(len(ratings), note=f"needs {MIN_SUBJECTS} subjects with values that differ")
    # McGraw and Wong (1996), case 2A. Pingouin would round the interval to two decimals.
    (n, k), x = ratings.shape, (ratings - ratings.mean()) / ratings.std()
    of_rows, of_columns = x.mean(axis=1, keepdims=True), x.mean(axis=0)
    rows, columns = k * (of_rows**2).sum() / (n - 1), n * (of_columns**2).sum() / (k - 1)
    error = ((x - of_rows - of_columns) ** 2).sum() / ((n - 1) * (k - 1))
    icc = (rows - error) / (rows + (k - 1) * error + k * (columns - error) / n)
    a, b = k * icc * columns, (n * (1 - icc) + k * icc * (n - 1)) * error
    with np.errstate(all="ignore"):  # an ICC of 1 has no interval
        freedom = (a + b) ** 2 / (a**2 / (k - 1) + b**2 / ((n - 1) * (k - 1)))
    ratios = stats.f.ppf([0.975, 0.025], n - 1, freedom)
    others = k * columns + (k * n - k - n) * error
    low, high = n * (rows - ratios * error) / (ratios * others + n * rows)
    return Icc(n, icc, low, high)
