"""The comparisons that a design holds, and the two sides of each.

A design table has the rows of design.tsv: one for each subject and condition, with the columns
subject, condition, group, and then the covariates and scores. Its cells are text, NaN where empty.
"""

from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from eeginfo.contrast.layout import Layout
from eeginfo.core.names import spoken

PAIRED, GROUPS, INTERACTION = "paired", "groups", "interaction"
EVERYONE = "all"
KEY = ["kind", "first", "second", "within"]
CELL = ["subject", "condition"]


@dataclass(frozen=True)
class Comparison:
    """`groups` is empty where everyone takes part."""

    conditions: tuple[str, ...]
    groups: tuple[str, ...] = ()

    @property
    def kind(self) -> str:
        if len(self.groups) < 2:
            return PAIRED
        return GROUPS if len(self.conditions) == 1 else INTERACTION

    @property
    def key(self) -> dict[str, str]:
        """The first four columns of its rows."""
        if self.kind == PAIRED:
            names = [*self.conditions, self.groups[0] if self.groups else EVERYONE]
        else:
            names = [*self.groups, " - ".join(self.conditions)]
        return dict(zip(KEY, [self.kind, *names], strict=True))

    @property
    def title(self) -> str:
        conditions, groups = (" minus ".join(map(spoken, names)) for names in vars(self).values())
        if self.kind == PAIRED:
            return f"{conditions}, within {groups}" if groups else conditions
        if self.kind == INTERACTION:
            return f"{groups}, in the difference {conditions}"
        return groups if conditions == EVERYONE else f"{groups}, in {conditions}"


def comparisons_of(layout: Layout) -> list[Comparison]:
    condition_pairs = list(combinations(layout.conditions, 2))
    group_pairs = list(combinations(layout.groups, 2))
    people: list[tuple[str, ...]] = [(), *((group,) for group in layout.groups)]
    return [
        *(Comparison(pair, among) for among in people for pair in condition_pairs),
        *(Comparison((name,), pair) for name in layout.conditions for pair in group_pairs),
        *(Comparison(both, pair) for both in condition_pairs for pair in group_pairs),
    ]


def by_cell(values: pd.DataFrame, design: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """A long table's `value` with one row for each row of the design, indexed by CELL."""
    wide = values.pivot(index=CELL, columns=columns, values="value")
    return wide.reindex(pd.MultiIndex.from_frame(design[CELL])).astype(float)


def sides(
    cells: pd.DataFrame, design: pd.DataFrame, comparison: Comparison
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first and the second side of a table from `by_cell`, with one row for each subject.

    Paired sides hold the same subjects. An interaction's hold differences. NaN stays.
    """
    group_of = design.drop_duplicates("subject").set_index("subject")["group"]
    conditions = cells.index.get_level_values("condition")
    own = [cells[conditions == name].droplevel("condition") for name in comparison.conditions]

    def members(table: pd.DataFrame, group: str) -> pd.DataFrame:
        return table[(group_of[table.index] == group).to_numpy()]

    if comparison.kind == GROUPS:
        scores = own[0]
    else:
        first, second = own[0].align(own[1], join="inner", axis="index")
        if not comparison.groups:
            return first, second
        if comparison.kind == PAIRED:
            return members(first, *comparison.groups), members(second, *comparison.groups)
        scores = first - second
    return members(scores, comparison.groups[0]), members(scores, comparison.groups[1])
