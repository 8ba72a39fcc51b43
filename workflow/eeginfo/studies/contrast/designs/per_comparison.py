"""Tables that are made once for each comparison."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from eeginfo.publishing.report_elements import span
from eeginfo.publishing.tsv import where, write_table
from eeginfo.studies.contrast.designs.comparison import Comparison, comparisons_of
from eeginfo.studies.contrast.layout import Layout


def for_each(layout: Layout, table_for: Callable[[Comparison], pd.DataFrame]) -> pd.DataFrame:
    """The columns that name the comparison come last, behind those of release 1."""
    parts = [
        table_for(comparison).assign(**comparison.key) for comparison in comparisons_of(layout)
    ]
    return pd.concat(parts, ignore_index=True)


def rows_of(table: pd.DataFrame, comparison: Comparison) -> pd.DataFrame:
    return where(table, **comparison.key)


def sizes(rows: pd.DataFrame, comparison: Comparison) -> str:
    sides = ["n_first", "n_second"] if comparison.between_groups else ["n_first"]
    return " and ".join(span(rows[side]).replace(" to ", "–") for side in sides)


def write_each(paths: Iterable[str | Path], table: pd.DataFrame, layout: Layout) -> None:
    """The first file takes the main comparison, and a second one all."""
    main, *every = paths
    write_table(main, rows_of(table, comparisons_of(layout)[0]))
    for path in every:
        write_table(path, table)


def sensible(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Without the rows of a measure whose band their variant removes."""
    for variant, names in layout.emptied.items() if "variant" in table else []:
        for column in {"measure", "measure_a", "measure_b"}.intersection(table.columns):
            table = table[(table["variant"] != variant) | ~table[column].isin(names)]
    return table
