"""Who took part in which condition and group, and how their covariates are read and coded."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.inference.comparison import GROUPS, INTERACTION, Comparison, comparisons_of
from eeginfo.stats.coding import sum_coded

# The columns that identify a cell of the design, which is one subject in one condition.
CELL = ["subject", "condition"]


@dataclass(frozen=True)
class Covariate:
    """One column of a design, with a value for each cell and NaN where it is missing.

    `values` are numbers or, if it is categorical, the indices of its sorted levels. `is_mixed`
    says that it is categorical only because it holds text among numbers.
    """

    name: str
    values: Floats
    is_categorical: bool = False
    is_mixed: bool = False

    @classmethod
    def read(cls, column: pd.Series, is_declared: bool, inf_is_text: bool = False) -> "Covariate":
        """Read a column as numbers, unless it holds text or `is_declared` to be categorical."""
        name, numbers = str(column.name), _parsed(column)
        if inf_is_text:
            numbers = np.where(np.isfinite(numbers), numbers, np.nan)
        parsed = np.count_nonzero(~np.isnan(numbers))
        if parsed == column.count() and not is_declared:
            return cls(name, numbers)
        codes, _ = pd.factorize(column, sort=True)
        is_mixed = bool(parsed) and not is_declared
        return cls(name, np.where(codes < 0, np.nan, codes), True, is_mixed)

    def regressors(
        self, coding: Literal["indicator", "centred"], used: NDArray[np.bool_] | None = None
    ) -> Floats:
        """Code the covariate as cells x regressors. Cells that are missing or not `used` get NaN.

        "indicator" leaves numbers as they are, and gives each level a column of 0 and 1.
        "centred" is for Type III tests: numbers are z-scored, levels are sum-coded, and a
        constant gets no column. Both take their levels and moments from the used cells only.
        """
        present = ~np.isnan(self.values)
        if used is not None:
            present &= used
        values = self.values[present]
        levels, codes = np.unique(values, return_inverse=True)
        if coding == "indicator":
            # A covariate that is missing everywhere keeps one column, and so leaves no subject.
            coded = np.eye(max(1, len(levels)))[codes] if self.is_categorical else values[:, None]
        elif self.is_categorical or len(levels) == 1:
            coded = sum_coded(codes, len(levels))
        else:
            coded = ((values - values.mean()) / values.std())[:, None]
        regressors = np.full((len(self.values), coded.shape[1]), np.nan)
        regressors[present] = coded
        return regressors


@dataclass(frozen=True, eq=False)
class Design:
    """The subjects of a study, with their conditions, groups and covariates.

    `table` has one row for each cell, with the columns subject, condition and group, and one for
    each covariate or score. Those may hold numbers or text, with NaN where a value is missing.
    A subject is whatever independent unit is tested, be it a person or a seizure.

    `conditions` and `groups` list the levels in the order in which they are compared. `covariates`
    are the columns to adjust for, and `categories` are those whose numbers are only labels.
    """

    table: pd.DataFrame
    conditions: list[str]
    groups: list[str] = field(default_factory=list)
    covariates: list[str] = field(default_factory=list)
    categories: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        levels = {"condition": self.conditions}
        if self.groups:
            levels["group"] = self.groups
        for factor, allowed in levels.items():
            if unknown := set(self.table[factor].unique()).difference(allowed):
                raise ValueError(f"{factor} must be one of {allowed}, not {sorted(unknown)}")
        if not self.cells.is_unique:
            subject, condition = self.cells[self.cells.duplicated()][0]
            raise ValueError(f"subject {subject} has two rows in the condition {condition}")
        if self.groups:
            members = self.table.drop_duplicates(["subject", "group"])["subject"]
            if not members.is_unique:
                raise ValueError(f"subject {members[members.duplicated()].iloc[0]} has two groups")

    @classmethod
    def crossed(cls, subjects: Sequence[str], conditions: Sequence[str]) -> "Design":
        """Return the design of every subject in every condition, without groups or covariates."""
        table = pd.MultiIndex.from_product([subjects, conditions], names=CELL).to_frame(index=False)
        return cls(table.assign(group=""), list(conditions))

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return comparisons_of(self)

    @cached_property
    def cells(self) -> pd.MultiIndex:
        """The subject and condition of each row of the table."""
        return pd.MultiIndex.from_frame(self.table[CELL])

    @cached_property
    def subjects(self) -> pd.Index:
        """The subjects, sorted by name so that no result depends on the order of the table."""
        return pd.Index(sorted(set(self.table["subject"])), name="subject")

    @cached_property
    def group_of(self) -> pd.Series:
        """The name of each subject's group, indexed by subject."""
        return self.table.drop_duplicates("subject").set_index("subject")["group"]

    @cached_property
    def group_codes(self) -> NDArray[np.intp]:
        """The index in `groups` of each of the `subjects`, or 0 if there are no groups."""
        if not self.groups:
            return np.zeros(len(self.subjects), dtype=np.intp)
        return pd.Index(self.groups).get_indexer(self.group_of[self.subjects])

    def by_subject(self, values: Floats) -> Floats:
        """Reshape cells x ... to `subjects` x `conditions` x ..., with NaN for absent cells."""
        reshaped = np.full((len(self.subjects), len(self.conditions), *values.shape[1:]), np.nan)
        reshaped[self._positions] = values
        return reshaped

    def in_conditions(self, values: pd.DataFrame, conditions: Sequence[str]) -> list[pd.DataFrame]:
        """Split a table with one row for each cell into one for each of one or two `conditions`.

        Each is indexed by subject, and has only the subjects who took part in both.
        """
        by_subject = values.set_axis(pd.Index(self.table["subject"]))
        tables = [by_subject[(self.table["condition"] == name).to_numpy()] for name in conditions]
        if len(tables) == 1:
            return tables
        first, second = tables
        return list(first.align(second, join="inner", axis="index"))

    def numbers(self, name: str) -> Floats:
        """Return a column as numbers, with NaN for whatever is not a finite number."""
        numbers = _parsed(self.table[name])
        return np.where(np.isfinite(numbers), numbers, np.nan)

    def covariate(self, name: str, inf_is_text: bool = False) -> Covariate:
        """Read a column as numbers if all its values are and it is not one of the `categories`.

        With `inf_is_text`, a cell "inf" makes the column categorical. Otherwise it is an infinite
        number, which leaves that subject out of the permutation test.
        """
        return Covariate.read(self.table[name], name in self.categories, inf_is_text)

    def nuisance_regressors(self, comparison: Comparison) -> pd.DataFrame:
        """Return the regressors that adjust a comparison, each labelled with its covariate's name.

        The rows are the `subjects`. Groups are adjusted for the covariates in their condition.
        A paired difference is adjusted only for the covariates that change between its conditions,
        since the others cancel. An interaction is adjusted for those changes and for the means.
        """
        by_condition = self.in_conditions(self._indicator_coded, comparison.conditions)
        if comparison.kind == GROUPS:
            return by_condition[0].reindex(self.subjects)
        first, second = by_condition
        changes = first - second.to_numpy()
        regressors = changes.loc[:, (changes.abs() > 0).any().to_numpy()]
        if comparison.kind == INTERACTION:
            means = (first + second.to_numpy()) / 2
            regressors = pd.concat([regressors, means], axis="columns")
        return regressors.reindex(self.subjects)

    @cached_property
    def _indicator_coded(self) -> pd.DataFrame:
        blocks, labels = [np.empty((len(self.table), 0))], []
        for name in self.covariates:
            block = self.covariate(name).regressors("indicator")
            blocks.append(block)
            labels += [name] * block.shape[1]
        return pd.DataFrame(np.hstack(blocks), columns=labels)

    @cached_property
    def _positions(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Each cell's index in `subjects` and in `conditions`."""
        return (
            self.subjects.get_indexer(self.table["subject"]),
            pd.Index(self.conditions).get_indexer(self.table["condition"]),
        )


def _parsed(column: pd.Series) -> Floats:
    return pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
