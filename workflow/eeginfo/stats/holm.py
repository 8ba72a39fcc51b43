"""Holm's correction. statsmodels has it too, but takes longer to import than most jobs run."""

from collections.abc import Iterable
from typing import Any


def add_holm(rows: Iterable[dict[str, Any]], column: str = "p") -> None:
    """Give each row of one family its corrected p, under `<column>_holm`. NaN is no test."""
    tested = sorted((row for row in rows if row[column] >= 0), key=lambda row: row[column])
    corrected = 0.0
    for rank, row in enumerate(tested):
        corrected = min(1.0, max(corrected, (len(tested) - rank) * row[column]))
        row[f"{column}_holm"] = corrected
