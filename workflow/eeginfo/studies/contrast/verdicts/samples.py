"""Each comparison's values and covariates, as the tests take them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from eeginfo.stats.permutation import Sample
from eeginfo.studies.contrast.designs.comparison import (
    GROUPS,
    INTERACTION,
    Comparison,
    comparisons_of,
)
from eeginfo.studies.contrast.designs.sides import CELL, samples_of
from eeginfo.studies.contrast.designs.table import is_category
from eeginfo.studies.contrast.layout import Layout


@dataclass(frozen=True)
class Adjusted:
    """`covariates` has a row for each subject, and each column under its covariate's name."""

    comparison: Comparison
    design: pd.DataFrame
    covariates: pd.DataFrame

    @property
    def names(self) -> list[str]:
        return list(self.covariates.columns.unique())

    def sample(self, cells: pd.DataFrame) -> Sample:
        """Subjects go by their names' order, so that the sheet's order changes no draw."""
        sides = [own.sort_index() for own in samples_of(cells, self.design, self.comparison)]
        values = pd.concat(sides)
        return Sample(
            subjects=self.covariates.index.get_indexer(values.index),
            values=np.where(np.isfinite(values), values, np.nan),
            is_first=np.arange(len(values)) < len(sides[0]) if sides[1:] else None,
            covariates=self.covariates.loc[values.index].to_numpy(dtype=float),
        )


def adjusted_comparisons(design: pd.DataFrame, layout: Layout) -> list[Adjusted]:
    coded = _coded(design, layout)
    subjects = sorted(set(design["subject"]))
    return [
        Adjusted(comparison, design, _covariates(coded, comparison).reindex(subjects))
        for comparison in comparisons_of(layout)
    ]


def _coded(design: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Numbers as they are, and a column of 0 and 1 for each category."""
    design = design.set_index(CELL)
    parts = [design[[]]]
    for name in layout.covariates:
        text, columns = design[name], pd.to_numeric(design[name], errors="coerce").to_frame()
        if is_category(design, name, layout):
            columns = pd.get_dummies(text, dtype=float).where(text.notna(), axis="index")
        parts.append(columns.set_axis([name] * columns.shape[1], axis="columns"))
    return pd.concat(parts, axis="columns")


def _covariates(coded: pd.DataFrame, comparison: Comparison) -> pd.DataFrame:
    """What is the same in both of a subject's conditions cancels in their difference."""
    conditions = coded.index.get_level_values("condition")
    own = [coded[conditions == name].droplevel("condition") for name in comparison.conditions]
    if comparison.kind == GROUPS:
        return own[0]
    first, second = own[0].align(own[1], join="inner", axis="index")
    changes = first - second.to_numpy()
    changes = changes.loc[:, (changes.abs() > 0).any().to_numpy()]
    if comparison.kind == INTERACTION:
        return pd.concat([changes, (first + second.to_numpy()) / 2], axis="columns")
    return changes
