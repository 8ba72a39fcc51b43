"""The values to be tested, and the samples that each comparison takes from them."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.inference.comparison import GROUPS, PAIRED, Comparison
from eeginfo.inference.design import CELL, Design
from eeginfo.stats.differences import paired_differences


@dataclass(frozen=True, eq=False)
class Samples:
    """The two sides of a comparison, each as subjects x features, with NaN for missing values.

    The sides of a paired comparison hold the same subjects. Those of an interaction hold each
    group's differences between the two conditions. Subjects keep the order of the design's table.
    """

    comparison: Comparison
    first: pd.DataFrame
    second: pd.DataFrame

    @cached_property
    def independent(self) -> list[pd.DataFrame]:
        """The independent samples that a test takes: one of paired differences, or two groups."""
        if self.comparison.between_groups:
            return [self.first, self.second]
        return [_differences(self.first, self.second)]

    def by_feature(self) -> list[list[Floats]]:
        """Return the independent samples of each feature, without their missing values."""
        columns = zip(*(sample.to_numpy().T for sample in self.independent), strict=True)
        return [[values[~np.isnan(values)] for values in samples] for samples in columns]


@dataclass(frozen=True, eq=False)
class Dataset:
    """The values of a study, as cells of the design x features, with NaN where there is none.

    A feature is anything that has one value for each subject and condition: a measure, or a measure
    at a channel, a time or an edge. The names of the levels of `features` become the columns that
    identify a feature in the results.
    """

    design: Design
    features: pd.MultiIndex
    values: Floats

    def __post_init__(self) -> None:
        expected = len(self.design.table), len(self.features)
        if self.values.shape != expected:
            raise ValueError(f"values must be cells x features {expected}, not {self.values.shape}")

    @classmethod
    def from_long(
        cls, table: pd.DataFrame, design: Design, features: pd.MultiIndex | list[str]
    ) -> "Dataset":
        """Build a dataset from a table with one `value` for each subject, condition and feature.

        `features` either lists the features, or names their columns to take all that occur.
        Rows outside the design or the features are ignored, and an infinite value is missing.
        """
        if not isinstance(features, pd.MultiIndex):
            features = pd.MultiIndex.from_frame(table[features].drop_duplicates())
        rows = design.cells.get_indexer(pd.MultiIndex.from_frame(table[CELL]))
        columns = features.get_indexer(pd.MultiIndex.from_frame(table[list(features.names)]))
        wanted = (rows >= 0) & (columns >= 0)
        rows, columns = rows[wanted], columns[wanted]
        if not pd.Index(rows * len(features) + columns).is_unique:
            raise ValueError("a subject has two values of one feature in one condition")
        values = np.full((len(design.table), len(features)), np.nan)
        values[rows, columns] = table["value"].to_numpy(dtype=float, na_value=np.nan)[wanted]
        return cls(design, features, np.where(np.isfinite(values), values, np.nan))

    def samples(self, comparison: Comparison) -> Samples:
        """Return the values on the two sides of a comparison."""
        table = pd.DataFrame(self.values, columns=self.features)
        by_condition = self.design.in_conditions(table, comparison.conditions)
        if comparison.kind == PAIRED:
            if comparison.groups:
                by_condition = [self._members(side, comparison.groups[0]) for side in by_condition]
            return Samples(comparison, *by_condition)
        compared = by_condition[0] if comparison.kind == GROUPS else _differences(*by_condition)
        return Samples(comparison, *(self._members(compared, name) for name in comparison.groups))

    def by_subject(self) -> Floats:
        """Return the values as features x subjects x conditions, with NaN for absent cells."""
        return np.ascontiguousarray(np.moveaxis(self.design.by_subject(self.values), -1, 0))

    def feature_keys(self) -> list[dict[str, Hashable]]:
        """Return, for each feature, the columns that identify it in a table of results."""
        return self.features.to_frame(index=False).to_dict("records")

    def _members(self, table: pd.DataFrame, group: str) -> pd.DataFrame:
        return table[(self.design.group_of[table.index] == group).to_numpy()]


def _differences(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    differences = paired_differences(first.to_numpy(), second.to_numpy())
    return pd.DataFrame(differences, first.index, first.columns)
