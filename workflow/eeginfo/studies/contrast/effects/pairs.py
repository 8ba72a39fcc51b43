"""Each subject's two values of a measure, side by side.

A table of pairs has the columns of differences.tsv, with NaN where there is no value.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd

from eeginfo.stats.differences import paired_differences
from eeginfo.studies.contrast.designs.sides import SCORE
from eeginfo.studies.contrast.layout import Layout

SIDES = ["first", "second"]


def included(outliers: pd.DataFrame) -> list[str]:
    return outliers.loc[~outliers["excluded"], "subject"].tolist()


def pair_up(
    values: pd.DataFrame, subjects: Sequence[str], conditions: Sequence[str]
) -> pd.DataFrame:
    """One row for each of these subjects, in each variant and measure that `values` has."""
    people = pd.DataFrame({"subject": pd.Series(subjects, dtype=values["subject"].dtype)})
    pairs = values[SCORE].drop_duplicates().merge(people, how="cross")[["subject", *SCORE]]
    for side, condition in zip(SIDES, conditions, strict=True):
        own = values.loc[values["condition"] == condition, ["subject", *SCORE, "value"]]
        pairs = pairs.merge(own.rename(columns={"value": side}), how="left", validate="1:1")
    pairs = pairs.astype(dict.fromkeys(SIDES, float))

    differences, both = np.empty(len(pairs)), pairs[SIDES].to_numpy()
    for rows in pairs.groupby(SCORE).indices.values():
        differences[rows] = paired_differences(*both[rows].T)
    return pairs.assign(difference=differences)


def by_score(pairs: pd.DataFrame, layout: Layout) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """The rows of each variant and measure, even if no subject is left."""
    rows = pairs.groupby(SCORE).indices
    for variant, measure in product(layout.variants, layout.measures):
        yield variant, measure, pairs.iloc[rows.get((variant, measure), [])]


def side_by_side(pairs: pd.DataFrame, variant: str, column: str, layout: Layout) -> pd.DataFrame:
    """One column of one variant, as subjects x measures."""
    rows = pairs[pairs["variant"] == variant]
    wide = rows.pivot(index="subject", columns="measure", values=column)
    return wide.reindex(index=rows["subject"].unique(), columns=layout.measures).astype(float)
