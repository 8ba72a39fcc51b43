# Only for callers that have not yet moved to `measures_dataset(...).samples(comparison)`.

import pandas as pd

from eeginfo.inference.comparison import Comparison
from eeginfo.inference.dataset import Dataset, Samples
from eeginfo.inference.design import CELL as CELL
from eeginfo.inference.design import Design
from eeginfo.studies.contrast.designs.datasets import FEATURE, measures_dataset
from eeginfo.studies.contrast.layout import Layout

SCORE = FEATURE


def score_cells(values: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    dataset = measures_dataset(values, design, layout)
    return pd.DataFrame(dataset.values, columns=dataset.features)


def sides(
    cells: pd.DataFrame, design: pd.DataFrame, comparison: Comparison
) -> tuple[pd.DataFrame, pd.DataFrame]:
    samples = _samples(cells, design, comparison)
    return samples.first, samples.second


def samples_of(
    cells: pd.DataFrame, design: pd.DataFrame, comparison: Comparison
) -> list[pd.DataFrame]:
    return _samples(cells, design, comparison).independent


def _samples(cells: pd.DataFrame, design: pd.DataFrame, comparison: Comparison) -> Samples:
    whole = Design(design, list(design["condition"].unique()))
    return Dataset(whole, cells.columns, cells.to_numpy()).samples(comparison)
