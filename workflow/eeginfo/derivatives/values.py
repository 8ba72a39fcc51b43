"""Copy the tables of each subject's values into the derivative, with their dictionaries."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from eeginfo.derivatives import columns
from eeginfo.derivatives.export import VALUE_TABLES, Export
from eeginfo.derivatives.folder import Folder
from eeginfo.derivatives.naming import Name
from eeginfo.derivatives.paths import without_folders
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.values.recording_values import COLUMNS


def write_values(folder: Folder, export: Export, results: Path, names: Sequence[Name]) -> None:
    """Write a study's tables of values. `results` is its own folder, and `names` its sources'."""
    named = list(zip(export.sources, names, strict=True))
    participants = {source.subject: name.participant for source, name in named}
    sources = {source.path: name.source for source, name in named}
    for name in VALUE_TABLES[export.study]:
        dictionary = dict(columns.VALUES[name])
        table = _read(export, results, name)
        if name == "recording_values":
            # The reason why a recording was not analysed may quote its header.
            table = table.loc[table["start"].notna(), COLUMNS].rename(columns={"path": "source"})
            table["source"] = table["source"].map(sources)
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
