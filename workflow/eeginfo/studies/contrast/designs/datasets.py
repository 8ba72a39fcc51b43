"""Turn the contrast's tables into the designs and datasets that `inference` takes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.studies.contrast.layout import Layout

# The columns that identify a feature of measures.tsv.
FEATURE = ["variant", "measure"]


def design_of(table: pd.DataFrame, layout: Layout) -> Design:
    """Return the design that has these rows of design.tsv."""
    return Design(table, layout.conditions, layout.groups, layout.covariates, layout.categories)


def measures_dataset(values: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> Dataset:
    """Return every variant and measure of the layout, from a table like measures.tsv."""
    return Dataset.from_long(values, design_of(design, layout), features_of(layout))


def paired_dataset(values: pd.DataFrame, subjects: Sequence[str], layout: Layout) -> Dataset:
    """Return the dataset of the paper's tables: the first two conditions, without groups.

    A subject who lacks one of the conditions is kept with NaN, so that the notes can count them.
    """
    design = Design.crossed(subjects, layout.conditions[:2])
    return Dataset.from_long(values, design, features_of(layout))


def differences_table(dataset: Dataset) -> pd.DataFrame:
    """Return differences.tsv: each subject's two values of each feature, and their difference."""
    samples = dataset.samples(dataset.design.comparisons[0])
    (differences,) = samples.independent
    table = dataset.features.repeat(len(differences)).to_frame(index=False)
    positions = np.tile(np.arange(len(differences)), len(dataset.features))
    table.insert(0, "subject", differences.index[positions])
    columns = {"first": samples.first, "second": samples.second, "difference": differences}
    return table.assign(**{name: wide.to_numpy().T.ravel() for name, wide in columns.items()})


def features_of(layout: Layout) -> pd.MultiIndex:
    return pd.MultiIndex.from_product([layout.variants, layout.measures], names=FEATURE)
