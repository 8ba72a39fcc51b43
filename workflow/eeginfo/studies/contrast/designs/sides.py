"""The values on the two sides of a comparison.

A design table has the rows of design.tsv: one for each subject and condition, with the columns
subject, condition, group, and then the covariates and scores. Its cells are text, NaN where empty.
"""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.stats.differences import paired_differences
from eeginfo.studies.contrast.designs.comparison import GROUPS, PAIRED, Comparison
from eeginfo.studies.contrast.layout import Layout

CELL = ["subject", "condition"]
SCORE = ["variant", "measure"]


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
        scores = _differences(first, second)
    return members(scores, comparison.groups[0]), members(scores, comparison.groups[1])


def score_cells(values: pd.DataFrame, design: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Like `by_cell`, with a column for each variant and measure of the layout."""
    scores = pd.MultiIndex.from_product([layout.variants, layout.measures], names=SCORE)
    return by_cell(values, design, SCORE).reindex(columns=scores)


def samples_of(
    cells: pd.DataFrame, design: pd.DataFrame, comparison: Comparison
) -> list[pd.DataFrame]:
    """The independent samples of a comparison: one of differences, or two groups."""
    both = sides(cells, design, comparison)
    return list(both) if comparison.between_groups else [_differences(*both)]


def known(samples: Sequence[pd.DataFrame], column: Hashable) -> list[Floats]:
    """One column of each sample, without NaN."""
    return [sample[column].dropna().to_numpy() for sample in samples]


def _differences(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    a, b = first.to_numpy(), second.to_numpy()
    differences = np.empty(a.shape)
    for column in range(a.shape[1]):
        differences[:, column] = paired_differences(a[:, column], b[:, column])
    return pd.DataFrame(differences, first.index, first.columns)
