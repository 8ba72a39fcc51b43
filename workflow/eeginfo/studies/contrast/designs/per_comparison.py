"""Build, select from and write the tables that have rows for each comparison."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from eeginfo.inference.comparison import Comparison, Factors, comparisons_of
from eeginfo.publishing.report_elements import span
from eeginfo.publishing.tsv import where, write_table
from eeginfo.studies.contrast.layout import Layout


def for_each(factors: Factors, table_for: Callable[[Comparison], pd.DataFrame]) -> pd.DataFrame:
    """Stack each comparison's table. The key columns come last, after the released ones."""
    parts = [
        table_for(comparison).assign(**comparison.key) for comparison in comparisons_of(factors)
    ]
    return pd.concat(parts, ignore_index=True)


def rows_of(table: pd.DataFrame, comparison: Comparison) -> pd.DataFrame:
    return where(table, **comparison.key)


def sizes(rows: pd.DataFrame, comparison: Comparison) -> str:
    """Return the sample sizes of these rows as text, such as "14" or "10–12 and 16"."""
    sides = ["n_first", "n_second"] if comparison.between_groups else ["n_first"]
    return " and ".join(span(rows[side]).replace(" to ", "–") for side in sides)


def write_each(paths: Iterable[str | Path], table: pd.DataFrame, layout: Layout) -> None:
    """Write the main comparison's rows to the first path, and all rows to any further one."""
    main_path, *other_paths = paths
    write_table(main_path, rows_of(table, comparisons_of(layout)[0]))
    for path in other_paths:
        write_table(path, table)


def without_removed_bands(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Drop the rows of each measure whose frequency band the row's variant has removed."""
    if "variant" not in table:
        return table
    for variant, measures in layout.emptied.items():
        for column in {"measure", "measure_a", "measure_b"}.intersection(table.columns):
            table = table[(table["variant"] != variant) | ~table[column].isin(measures)]
    return table
