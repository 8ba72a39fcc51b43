"""design.tsv: the group, covariates and scores of each analysed subject and condition."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from eeginfo.inference.design import CELL
from eeginfo.planning.covariate_checks import Covariates
from eeginfo.publishing.tsv import MISSING, read_table
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import ONLY_CONDITION


def design_table(
    reports: Sequence[Report], sheet_values: Sequence[Covariates], kept: pd.DataFrame
) -> pd.DataFrame:
    """Merge the sheet's columns over the files of each subject and condition in `kept`.

    `sheet_values` has one entry for each report. Only files that gave an epoch count.
    """
    files: dict[tuple[str, str], list[tuple[int, Covariates]]] = defaultdict(list)
    for report, values in zip(reports, sheet_values, strict=True):
        if report.has_usable_epochs:
            files[report.cell].append((report.windows, values))
    rows = []
    for subject, condition in kept[CELL].drop_duplicates().itertuples(index=False):
        epochs, by_file = zip(*files[subject, condition], strict=True)
        merged = {
            name: _merged([values[name] for values in by_file], epochs) for name in sheet_values[0]
        }
        merged["group"] = merged["group"] or ""
        rows.append({"subject": subject, "condition": condition or ONLY_CONDITION} | merged)
    return pd.DataFrame(rows)


def _merged(cells: Sequence[float | str | None], epochs: Sequence[int]) -> float | str | None:
    """Average numbers weighted by epochs, as the measures are. Differing text gives None."""
    given = {cell for cell in cells if cell is not None}
    if len(given) < 2:
        return next(iter(given), None)
    if any(isinstance(cell, str) for cell in given):
        return None
    weighted = [(cell, n) for cell, n in zip(cells, epochs, strict=True) if cell is not None]
    numbers, weights = np.array(weighted, dtype=float).T
    return float(np.average(numbers, weights=weights))


def read_design(path: str | Path) -> pd.DataFrame:
    """Read design.tsv with every cell as text, and NaN for a missing covariate or score."""
    design = read_table(path, as_text=True)
    columns = sheet_columns(design)
    design[columns] = design[columns].mask(design[columns] == MISSING)
    return design


def sheet_columns(design: pd.DataFrame) -> list[str]:
    """Return the columns that hold covariates, scores or other facts from the sheet."""
    return [name for name in design.columns if name not in (*CELL, "group")]
