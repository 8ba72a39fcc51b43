"""Write the whole derivative: each study's epochs and values, and the files at its root."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from eeginfo._version import __version__
from eeginfo.core.files import write_text
from eeginfo.core.names import natural_order
from eeginfo.derivatives import columns
from eeginfo.derivatives.export import Export
from eeginfo.derivatives.folder import Folder
from eeginfo.derivatives.naming import Name, bids_labels, bids_root, name_sources
from eeginfo.derivatives.recordings import Row, StudyFiles, write_recordings
from eeginfo.derivatives.values import write_values
from eeginfo.errors import InputError, Problem
from eeginfo.publishing.tsv import read_table

BIDS_VERSION = "1.10.0"
RECORDING_COLUMNS = [
    *("participant_id", "subject", "study", "condition", "variant", "source", "filename"),
    *("epochs", "status", "reason", "decided_by"),
]
# BIDS has no rules for these, so its validator is told to pass over them.
BIDSIGNORE = ["*_epo.fif", "*_epo.json", "/recordings.tsv", "/recordings.json", "/values"]
README = """\
Cleaned epochs and their measures, written by eeginfo {version}.{simulated}

recordings.tsv    Each recording, with its files of epochs or the reason why it has none
participants.tsv  The label of each subject who has epochs
descriptions.tsv  What each `desc` in a file's name stands for
sub-*/            The epochs (*_epo.fif), their settings (*_epo.json) and their channels
values/           The values of each subject

The JSON file beside each table describes its columns.

The epochs are the samples that were measured, in SI units. MNE-Python reads them:

    epochs = mne.read_epochs(path)
    epochs.drop_log  # why each other epoch was left out

The events are samples of the source file, at its own rate. In the contrast study,
`eeginfo.compute(epochs, measures)` gives the values of values/contrast_measures.tsv. Where a
subject has several files of one condition and variant, pass them as a list.
"""


def write_derivative(
    root: Path, exports: Sequence[Export], files: Mapping[str, StudyFiles], outliers: Sequence[str]
) -> list[Path]:
    """Write the derivative, and return its files. `outliers` has the contrast's table, if any."""
    _refuse_own_files(root, exports)
    folder = Folder(root)
    names = name_sources({export.study: export.sources for export in exports})
    variants = [
        (name, variant)
        for export in exports
        for name in names[export.study]
        for variant in export.preparation.variants
    ]
    descs = bids_labels({name.description(variant) for name, variant in variants})
    rows: list[Row] = []
    for export in exports:
        study = export.study
        rows += write_recordings(folder, export, files[study], names[study], descs)
        write_values(folder, export, Path(files[study].checked).parent, names[study])

    rows.sort(key=lambda row: (row["study"], natural_order(row["subject"]), row["condition"]))
    recordings = pd.DataFrame(rows, columns=RECORDING_COLUMNS).fillna({"epochs": 0})
    excluded = {
        subject
        for table in map(read_table, outliers)
        for subject in table["subject"][table["excluded"]]
    }
    is_excluded = recordings["subject"].isin(excluded) & (recordings["study"] == "contrast")
    recordings.loc[is_excluded & (recordings["status"] == "analysed"), "status"] = "excluded"
    folder.write_table("recordings", recordings, columns.RECORDINGS)
    folder.write_table("participants", _participants(recordings, exports), columns.PARTICIPANTS)
    folder.write_table("descriptions", _descriptions(variants, descs), columns.DESCRIPTIONS)
    simulated = [export.study for export in exports if export.simulated]
    warning = f"\nThe recordings are simulated ({', '.join(simulated)})." if simulated else ""
    write_text(folder.new_file("README"), README.format(version=__version__, simulated=warning))
    write_text(folder.new_file(".bidsignore"), "\n".join(BIDSIGNORE) + "\n")
    folder.write_json("dataset_description.json", _dataset_description(exports))
    return folder.written


def _refuse_own_files(root: Path, exports: Sequence[Export]) -> None:
    """Raise if the study reads the epochs of the derivative that it is about to replace."""
    subjects = {folder.resolve() for folder in root.glob("sub-*")}
    for source in (source for export in exports for source in export.sources):
        if not subjects.isdisjoint(Path(source.path).resolve().parents):
            cause = f"the recording {source.path} lies in the derivative that would be replaced."
            fix = "Set `results` to another folder."
            raise InputError(Problem("derivative_is_input", cause, fix))


def _participants(recordings: pd.DataFrame, exports: Sequence[Export]) -> pd.DataFrame:
    """Return the subjects who have a folder. Of the sheet's columns, only the group is copied."""
    written = recordings[recordings["filename"].notna()]
    table = written[["participant_id", "subject"]].drop_duplicates()
    groups: dict[str, str] = {}
    for export in exports:
        groups = export.groups | groups
    if any(groups.values()):
        table = table.assign(group=table["subject"].map(groups))
    excluded = written["subject"][written["status"] == "excluded"]
    return table.assign(excluded=table["subject"].isin(excluded))


def _descriptions(variants: Sequence[tuple[Name, str]], descs: Mapping[str, str]) -> pd.DataFrame:
    rows = []
    for name, variant in variants:
        noun = "band" if name.study == "triplets" else "variant"
        text = f"The epochs of the {name.study} study, in the {noun} {variant}"
        if name.qualifier:
            text += f", for {name.qualifier.strip('/')}"
        rows.append((f"desc-{descs[name.description(variant)]}", text, name.study, variant))
    table = pd.DataFrame(rows, columns=["desc_id", "description", "study", "variant"])
    return table.drop_duplicates("desc_id")


def _dataset_description(exports: Sequence[Export]) -> dict[str, Any]:
    description: dict[str, Any] = {
        "Name": "Cleaned epochs and measures from eeginfo",
        "BIDSVersion": BIDS_VERSION,
        "DatasetType": "derivative",
        "GeneratedBy": [{"Name": "eeginfo", "Version": __version__}],
    }
    roots = {bids_root(source) for export in exports for source in export.sources}
    if sources := [_source_dataset(root) for root in sorted(filter(None, roots))]:
        description["SourceDatasets"] = sources
    return description


def _source_dataset(root: Path) -> dict[str, str]:
    """Return a BIDS data set's name and DOI. Its URL would be a path on the user's machine."""
    stated: dict[str, Any] = {}
    with suppress(OSError, ValueError, TypeError):
        stated |= json.loads((root / "dataset_description.json").read_bytes())
    fields = {"Name": stated.get("Name") or root.name, "DOI": stated.get("DatasetDOI")}
    return {key: str(value) for key, value in fields.items() if value and value != "n/a"}
