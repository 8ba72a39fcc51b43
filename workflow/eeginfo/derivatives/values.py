"""Copy the tables of each subject's values into the derivative, with their dictionaries."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from eeginfo.derivatives import columns
from eeginfo.derivatives.export import VALUE_TABLES, Export
from eeginfo.derivatives.folder import Folder
from eeginfo.derivatives.paths import without_folders
from eeginfo.publishing.tsv import read_table


def write_values(
    folder: Folder, export: Export, results: Path, participants: Mapping[str, str]
) -> None:
    """Write a study's tables of values. `results` is the study's own folder."""
    for name in VALUE_TABLES[export.study]:
        dictionary = dict(columns.VALUES[name])
        table = _read(export, results, name)
        # Only described columns are copied, so that none from the user's sheets can be.
        table = table[[column for column in table.columns if column in dictionary]].copy()
        if "note" in table:
            table["note"] = table["note"].map(without_folders)
        if "measure" in table:
            dictionary["measure"] = dictionary["measure"] | _measure_levels(export)
        table.insert(0, "participant_id", table["subject"].map(participants))
        folder.write_table(f"values/{export.study}_{name}", table, dictionary)


def _read(export: Export, results: Path, name: str) -> pd.DataFrame:
    if not export.folders:
        return read_table(results / f"{name}.tsv", exact=True)
    tables = {
        subject: read_table(results / shard / f"{name}.tsv", exact=True)
        for shard, subject in export.folders.items()
    }
    return pd.concat(tables, names=["subject"]).reset_index("subject").reset_index(drop=True)


def _measure_levels(export: Export) -> dict[str, object]:
    """Return BIDS' `Levels`, and `Measures` with the name and the unit that those cannot hold."""
    levels = {name: entry["Description"] for name, entry in export.measures.items()}
    return {"Levels": levels, "Measures": export.measures}
