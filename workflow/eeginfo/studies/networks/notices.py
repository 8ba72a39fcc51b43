"""The networks study's own warnings."""

import pandas as pd

from eeginfo.core.notices import Notice


def table_warnings(table: pd.DataFrame) -> list[Notice]:
    """The notes of a table with one or more rows per subject."""
    subjects = table[table["note"] != ""].groupby("note", sort=False)["subject"]
    return [Notice.of_text("networks", note, names.unique().tolist()) for note, names in subjects]
