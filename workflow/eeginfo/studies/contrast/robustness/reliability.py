"""reliability.tsv: the split-half reliability of each measure, as an intraclass correlation."""

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import pandas as pd
from scipy import stats

from eeginfo.arrays import Floats
from eeginfo.inference.comparison import EVERYONE, Comparison
from eeginfo.inference.dataset import Dataset
from eeginfo.studies.contrast.designs.datasets import measures_dataset
from eeginfo.studies.contrast.layout import Layout

MIN_SUBJECTS = 3


@dataclass(frozen=True)
class Icc:
    """An intraclass correlation over `n` subjects, with its 95% interval."""

    n: int
    icc: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    note: str = ""


def reliability_table(
    earlier: pd.DataFrame, later: pd.DataFrame, design: pd.DataFrame, layout: Layout
) -> pd.DataFrame:
    """Return the ICC between the values of the `earlier` and the `later` half of each recording.

    A difference between groups inflates the ICC, so each group also gets rows of its own.
    """
    rows = []
    for group in [EVERYONE, *layout.groups]:
        members = design if group == EVERYONE else design[design["group"] == group]
        halves = [_rated(measures_dataset(half, members, layout)) for half in (earlier, later)]
        for variant, measure, condition in product(layout.variants, layout.measures, halves[0]):
            ratings = np.column_stack([half[condition][variant, measure] for half in halves])
            icc = absolute_agreement(ratings[~np.isnan(ratings).any(axis=1)])
            key = {"variant": variant, "measure": measure, "condition": condition}
            rows.append(key | vars(icc) | {"group": group})
    return pd.DataFrame(rows)


def _rated(dataset: Dataset) -> dict[str, pd.DataFrame]:
    """Return the values of each condition and the differences of each pair, by their label."""
    conditions = dataset.design.conditions
    values = pd.DataFrame(dataset.values, columns=dataset.features)
    rated = {name: dataset.design.in_conditions(values, [name])[0] for name in conditions}
    for index, pair in enumerate(combinations(conditions, 2)):
        # The main pair keeps its released label, unless a condition has that name.
        is_main = index == 0 and "difference" not in conditions
        label = "difference" if is_main else " - ".join(pair)
        (rated[label],) = dataset.samples(Comparison(pair)).independent
    return rated


def absolute_agreement(ratings: Floats) -> Icc:
    """Return ICC(A,1) of subjects x raters with its 95% interval (McGraw and Wong 1996, case 2A).

    Pingouin has it too, but rounds the interval to two decimals.
    """
    if len(ratings) < MIN_SUBJECTS or np.ptp(ratings) == 0:
        return Icc(len(ratings), note=f"needs {MIN_SUBJECTS} subjects with values that differ")
    n, k = ratings.shape
    x = (ratings - ratings.mean()) / ratings.std()
    row_means, column_means = x.mean(axis=1, keepdims=True), x.mean(axis=0)
    # The mean squares of the two-way ANOVA.
    ms_rows = k * (row_means**2).sum() / (n - 1)
    ms_columns = n * (column_means**2).sum() / (k - 1)
    ms_error = ((x - row_means - column_means) ** 2).sum() / ((n - 1) * (k - 1))
    icc = (ms_rows - ms_error) / (ms_rows + (k - 1) * ms_error + k * (ms_columns - ms_error) / n)

    a = k * icc * ms_columns
    b = (n * (1 - icc) + k * icc * (n - 1)) * ms_error
    with np.errstate(all="ignore"):  # an ICC of 1 has no interval
        df = (a + b) ** 2 / (a**2 / (k - 1) + b**2 / ((n - 1) * (k - 1)))
    f = stats.f.ppf([0.975, 0.025], n - 1, df)
    disagreement = k * ms_columns + (k * n - k - n) * ms_error
    low, high = n * (ms_rows - f * ms_error) / (f * disagreement + n * ms_rows)
    return Icc(n, icc, low, high)
