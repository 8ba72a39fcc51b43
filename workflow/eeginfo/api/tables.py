"""Build a small DataFrame quickly, since that can take longer than a cheap measure."""

from functools import cache

import numpy as np
import pandas as pd


def quick_table(rows: list[dict[str, object]]) -> pd.DataFrame:
    """Return the same as `pd.DataFrame(rows)`, faster, by sparing pandas its type inference."""
    columns = [[row[key] for row in rows] for key in rows[0]]
    if any(None in column for column in columns):
        return pd.DataFrame(rows)
    labels = _column_labels(tuple(rows[0]))
    text_dtype = labels.dtype  # object before pandas 3
    arrays = [
        pd.array(column, dtype=text_dtype) if isinstance(column[0], str) else np.array(column)
        for column in columns
    ]
    table = pd.DataFrame(dict(enumerate(arrays)), copy=False)
    table.columns = labels.view()  # a view, since the user may set its name
    return table


@cache
def _column_labels(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)
