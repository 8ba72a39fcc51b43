"""design.tsv: what the sheet says of each subject in each condition that is analysed."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from eeginfo.core.names import spoken
from eeginfo.planning.covariate_checks import Covariates, describe_covariate
from eeginfo.publishing.tsv import MISSING, read_table
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.designs.sides import CELL
from eeginfo.studies.contrast.layout import Layout


def design_table(
    reports: Sequence[Report], traits: Sequence[Covariates], kept: pd.DataFrame
) -> pd.DataFrame:
    """`traits` has one entry for each report. Only files that gave an epoch count."""
    files: dict[tuple[str, str], list[tuple[int, Covariates]]] = defaultdict(list)
    for report, own in zip(reports, traits, strict=True):
        if report.windows and not report.problems:
            files[report.subject, report.condition].append((report.windows, own))
    rows = []
    for cell in kept[CELL].drop_duplicates().itertuples(index=False, name=None):
        epochs, own_traits = zip(*files[cell], strict=True)
        merged = {name: _merged([own[name] for own in own_traits], epochs) for name in traits[0]}
        rows.append(dict(zip(CELL, cell, strict=True)) | merged | {"group": merged["group"] or ""})
    return pd.DataFrame(rows)


def _merged(cells: Sequence[float | str | None], epochs: Sequence[int]) -> float | str | None:
    """Numbers weigh as their files do in the measures' mean. Names have to agree."""
    given = {cell for cell in cells if cell is not None}
    if len(given) < 2:
        return next(iter(given), None)
    if any(isinstance(cell, str) for cell in given):
        return None
    weighted = [(cell, n) for cell, n in zip(cells, epochs, strict=True) if cell is not None]
    numbers, weights = np.array(weighted, dtype=float).T
    return float(np.average(numbers, weights=weights))


def read_design(path: str | Path) -> pd.DataFrame:
    design = read_table(path, as_text=True)
    traits = trait_names(design)
    design[traits] = design[traits].mask(design[traits] == MISSING)
    return design


def trait_names(design: pd.DataFrame) -> list[str]:
    return [name for name in design.columns if name not in (*CELL, "group")]


def is_category(design: pd.DataFrame, name: str, layout: Layout) -> bool:
    """A trait is a number if every given cell is one, unless the config says otherwise."""
    numbers = pd.to_numeric(design[name], errors="coerce")
    return name in layout.categories or numbers.count() < design[name].count()


def design_readings(design: pd.DataFrame, layout: Layout) -> list[str]:
    readings = []
    for name in dict.fromkeys(layout.covariates + layout.scores):
        cells = design[name] if is_category(design, name, layout) else pd.to_numeric(design[name])
        own = [None if pd.isna(cell) else cell for cell in cells]
        readings.append(describe_covariate(spoken(name), zip(design["subject"], own, strict=True)))
    return readings


def without_outliers(design: pd.DataFrame, outliers: pd.DataFrame) -> pd.DataFrame:
    return design[~design["subject"].isin(outliers.loc[outliers["excluded"], "subject"])]
