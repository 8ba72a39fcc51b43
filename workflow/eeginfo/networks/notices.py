"""The networks study's own warnings."""

import pandas as pd

from eeginfo.errors import shorten


def table_warnings(table: pd.DataFrame) -> list[str]:
    """The notes of a table with one or more rows per subject."""
    subjects = table[table["note"] != ""].groupby("note", sort=False)["subject"]
    return [f"{shorten(names.unique().tolist())}: {note}." for note, names in subjects]
