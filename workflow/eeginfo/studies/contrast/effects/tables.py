"""comparisons.tsv, and the statistics behind the paper's tables. None adjusts for covariates.

`comparisons_table` takes any dataset. The others take a `paired_dataset`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from eeginfo.arrays import Floats
from eeginfo.inference.compare import EFFECT, Part, compare
from eeginfo.inference.comparison import KEY
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import table_of
from eeginfo.studies.contrast.designs.datasets import FEATURE

COMPARISON_COLUMNS = [
    *(*KEY, *FEATURE, "n_first", "n_second", "estimate", "ci_low", "ci_high", "auc", "p", "p_holm"),
    *("note", "verdict", "test_verdict", "method", "interval", "mean_first", "mean_second"),
]


def comparisons_table(dataset: Dataset, resampling: Resampling) -> pd.DataFrame:
    """Return comparisons.tsv: each comparison's effect size and conventional test."""
    table = compare(dataset, resampling, [Part.BOOTSTRAP, Part.CONVENTIONAL])
    table["note"] = joined_notes(table["interval_note"], table["test_note"])
    table = table.rename(columns={"p_conventional": "p", "interval_verdict": "verdict"})
    return table[COMPARISON_COLUMNS]


def joined_notes(*columns: Iterable[str]) -> list[str]:
    """Join several columns of notes row by row, skipping the empty ones."""
    return ["; ".join(filter(None, notes)) for notes in zip(*columns, strict=True)]


@dataclass(frozen=True)
class KendallRow:
    variant: str
    condition: str
    measure_a: str
    measure_b: str
    tau: float
    n: int
    note: str


def summary_table(dataset: Dataset) -> pd.DataFrame:
    """Return summary.tsv: the means and SDs over the subjects who have both values."""
    samples = dataset.samples(dataset.design.comparisons[0])
    (differences,) = samples.independent
    sides = {"first": samples.first, "second": samples.second, "difference": differences}
    rows = []
    for variant, measure in dataset.features:
        has_both = differences[variant, measure].notna()
        row = {"variant": variant, "measure": measure, "n": has_both.sum()}
        for name, values in sides.items():
            complete = values[variant, measure][has_both]
            row[f"{name}_mean"] = complete.mean()
            row[f"{name}_sd"] = complete.std()
        rows.append(row)
    table = pd.DataFrame(rows)
    too_few = np.where(table["n"] < 2, "an SD needs at least 2 subjects with both values", "")
    return table.assign(note=joined_notes(_left_out_notes(table["n"], dataset), too_few))


def effects_table(dataset: Dataset, robust_scale: str, resampling: Resampling) -> pd.DataFrame:
    """Return effects.tsv: each feature's standard effect size, and then its robust one."""
    standard = compare(dataset, resampling, [Part.BOOTSTRAP])
    robust = compare(dataset, resampling, [Part.BOOTSTRAP], robust_scale=robust_scale)
    table = pd.concat([standard.assign(estimator="standard"), robust.assign(estimator="robust")])
    table = table.sort_index(kind="stable").reset_index(drop=True)
    table = table.rename(columns={"n_first": "n", "interval_verdict": "verdict"})
    table["note"] = joined_notes(_left_out_notes(table["n"], dataset), table["interval_note"])
    return table[[*FEATURE, "estimator", "n", *EFFECT, "note", "interval", "scale", "verdict"]]


def wilcoxon_table(dataset: Dataset, resampling: Resampling) -> pd.DataFrame:
    """Return wilcoxon.tsv. Holm's correction runs over all its rows."""
    table = compare(dataset, resampling, [Part.CONVENTIONAL])
    table = table.assign(n=table["n_first"], p=table["p_conventional"])
    table["method"] = table["null_distribution"]
    table["note"] = joined_notes(_left_out_notes(table["n"], dataset), table["test_note"])
    return table[[*FEATURE, "n", "statistic", "p", "p_holm", "method", "n_nonzero", "note"]]


def kendall_table(dataset: Dataset) -> pd.DataFrame:
    """Return kendall.tsv: tau-b of each pair of measures, in both conditions and in each."""
    samples = dataset.samples(dataset.design.comparisons[0])
    rows = []
    for variant in dataset.features.unique("variant"):
        measures = samples.first[variant].columns
        sides = [samples.first[variant].to_numpy(), samples.second[variant].to_numpy()]
        scopes = {"both": np.vstack(sides)}
        scopes |= dict(zip(dataset.design.conditions, sides, strict=True))
        for condition, values in scopes.items():
            for (i, a), (j, b) in combinations(enumerate(measures), 2):
                tau, n, note = _kendall(values[:, i], values[:, j])
                rows.append(KendallRow(variant, condition, a, b, tau, n, note))
    return table_of(KendallRow, rows)


def _kendall(a: Floats, b: Floats) -> tuple[float, int, str]:
    """Return tau-b over the recordings that have both measures, their number, and a note."""
    both = ~np.isnan(a + b)
    a, b = a[both], b[both]
    if len(a) < 2:
        return np.nan, len(a), "needs at least 2 recordings with both measures"
    if np.ptp(a) == 0 or np.ptp(b) == 0:
        return np.nan, len(a), "one of the measures is constant"
    return float(stats.kendalltau(a, b, variant="b").statistic), len(a), ""


def _left_out_notes(sizes: pd.Series, dataset: Dataset) -> list[str]:
    total = len(dataset.design.subjects)
    return [
        f"{total - n} of {total} subjects left out for an NA" if n < total else "" for n in sizes
    ]
