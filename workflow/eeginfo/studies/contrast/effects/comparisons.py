"""comparisons.tsv: each comparison's unadjusted effect size and conventional test."""

from collections.abc import Iterable

import pandas as pd

from eeginfo.inference.compare import Part, compare
from eeginfo.inference.comparison import KEY
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.options import Resampling
from eeginfo.studies.contrast.designs.datasets import FEATURE

COLUMNS = [
    *(*KEY, *FEATURE, "n_first", "n_second", "estimate", "ci_low", "ci_high", "auc", "p", "p_holm"),
    *("note", "verdict", "test_verdict", "method", "interval", "mean_first", "mean_second"),
]


def comparisons_table(dataset: Dataset, resampling: Resampling) -> pd.DataFrame:
    table = compare(dataset, resampling, [Part.BOOTSTRAP, Part.CONVENTIONAL])
    table["note"] = joined_notes(table["interval_note"], table["test_note"])
    return table.rename(columns={"p_conventional": "p", "interval_verdict": "verdict"})[COLUMNS]


def joined_notes(*columns: Iterable[str]) -> list[str]:
    """Join several columns of notes row by row, skipping the empty ones."""
    return ["; ".join(filter(None, notes)) for notes in zip(*columns, strict=True)]
