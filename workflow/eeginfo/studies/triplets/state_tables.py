"""Write and select the rows of each state in the tables that hold all of them."""

from collections.abc import Iterable, Sequence

import pandas as pd

from eeginfo.publishing.tsv import where, write_in_parts


def write_by_state(
    path: str,
    columns: Sequence[str],
    states: Sequence[str],
    parts: Iterable[tuple[str, pd.DataFrame]],
) -> None:
    """Write blocks of rows. If the states have names, the last column is `condition`."""
    if any(states):
        columns = [*columns, "condition"]
    write_in_parts(path, columns, (part.assign(condition=state) for state, part in parts))


def in_state(table: pd.DataFrame, state: str) -> pd.DataFrame:
    """Return a state's rows, or all rows for the nameless state of a study without conditions."""
    return where(table, condition=state).reset_index(drop=True) if state else table
