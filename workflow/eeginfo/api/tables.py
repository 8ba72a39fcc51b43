"""A small DataFrame in a quarter of the time, which otherwise exceeds that of some measures."""

from functools import cache

import numpy as np
import pandas as pd

try:
    from pandas.api.internals import create_dataframe_from_blocks
except ImportError:  # before pandas 3
    create_dataframe_from_blocks = None


def quick_table(rows: list[dict[str, object]]) -> pd.DataFrame:
    """Equal to `pd.DataFrame(rows)`."""
    columns = [[row[key] for row in rows] for key in rows[0]]
    if not create_dataframe_from_blocks or any(None in column for column in columns):
        return pd.DataFrame(rows)
    names, text = _labels(tuple(rows[0]))
    blocks = [
        (
            type(text)._from_sequence(own, dtype=text.dtype)
            if isinstance(own[0], str)
            else np.array([own]),
            np.array([place]),
        )
        for place, own in enumerate(columns)
    ]
    return create_dataframe_from_blocks(
        blocks, pd.RangeIndex.from_range(range(len(rows))), names.view()
    )


@cache
def _labels(names: tuple[str, ...]) -> tuple[pd.Index, pd.api.extensions.ExtensionArray]:
    return pd.Index(names), pd.array(names, dtype="str")
