"""The rechecks that a comparison's flagged acquisition indices call for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from eeginfo.inference.confounds.flags import IndexTest, by_cell
from eeginfo.inference.confounds.indices import SCOPES, MeasureKinds
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.verdicts import Recheck


def flagged_rechecks(
    tests: Sequence[IndexTest],
    confounds: pd.DataFrame,
    dataset: Dataset,
    altered: Mapping[str, Dataset],
    kinds: MeasureKinds,
    level: str = "measure",
) -> Iterator[Recheck]:
    """Yield the rechecks for one comparison's tests.

    `altered` has the values in each analysis that the tests call for. Where an analysis gives a
    feature no value at all, as when the montage does not allow it, the index is a covariate.
    `level` is the level of the features that names their measure.
    """
    measures = dataset.features.get_level_values(level)
    for test in tests:
        if not test.doubt:
            continue
        concerned = measures.isin(test.index.measures(kinds))
        adjusted = concerned & test.index.adjusts
        for name in test.analyses:
            has_values = np.isfinite(altered[name].values).any(axis=0)
            adjusted |= concerned & ~has_values
            measured = concerned & has_values
            yield Recheck(name, altered[name], SCOPES[name], test.doubt, measured, is_confound=True)
        if adjusted.any():
            scope = f"after adjusting for the index `{test.column}`"
            if test.bridged:
                scope = f"without the bridged recordings, {scope}"
            with_index = _adjusted(dataset, test, by_cell(confounds, dataset.design)[test.column])
            name = f"given_{test.index.name}"
            yield Recheck(name, with_index, scope, test.doubt, adjusted, is_confound=True)


def _adjusted(dataset: Dataset, test: IndexTest, index: pd.Series) -> Dataset:
    """Return the dataset with the index as a further covariate, and without bridged recordings.

    If every recording of a side is bridged, the index's slope says nothing about a bridge.
    """
    design, name = dataset.design, f"acquisition index {test.column}"
    table = design.table.assign(**{name: index.to_numpy()})
    is_bridged = design.cells.isin(test.bridged)
    return Dataset(
        replace(design, table=table, covariates=[*design.covariates, name]),
        dataset.features,
        np.where(is_bridged[:, None], np.nan, dataset.values),
    )
