"""Find and name the results folders, and read what each says of its run."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from eeginfo.core.names import join_and, short_names
from eeginfo.core.text import read_text
from eeginfo.errors import InputError, Problem
from eeginfo.planning.config import default_config
from eeginfo.planning.config_files import LOCAL_CONFIGS
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.registry import STUDIES

PROVENANCE = "provenance.json"
USUAL_FOLDER = "results"


@dataclass(frozen=True, eq=False)
class Run:
    """A results folder, of this release or an earlier one."""

    name: str
    folder: Path

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """The content of provenance.json. Empty if the run stopped before it was written."""
        file = self.folder / PROVENANCE
        if not file.is_file():
            return {}
        try:
            provenance = json.loads(file.read_bytes())
        except ValueError:
            provenance = None
        if not (isinstance(provenance, dict) and {"config", "inputs"} <= provenance.keys()):
            raise damaged(file)
        return provenance

    @cached_property
    def studies(self) -> list[str]:
        """The studies of the last run. An earlier one may have left the folder of another."""
        present = [name for name in STUDIES if (self.folder / name).is_dir()]
        return [name for name in present if name in self.provenance.get("config", present)]

    @cached_property
    def digests(self) -> dict[str, str]:
        """The SHA-256 of each input, by its path."""
        inputs = self.provenance.get("inputs", [])
        return {row["path"]: row["sha256"] for row in inputs if row["sha256"]}

    @cached_property
    def recordings(self) -> dict[str, pd.DataFrame]:
        """Each study's table of the recordings that it used."""
        needed = ["subject", "path", "sfreq", "samples", "channels"]
        tables = {study: self.table(f"{study}/recordings", needed) for study in self.studies}
        return {study: table for study, table in tables.items() if table is not None}

    @property
    def is_simulated(self) -> bool:
        """Whether a study took the built-in simulated recordings."""
        return any(
            self.settings(study)["recordings"] in (None, "simulated")
            and all("simulated" in Path(path).parts for path in table["path"])
            for study, table in self.recordings.items()
        )

    def distinct(self, column: str) -> set[str]:
        """Return the values of a column of the recordings, over all studies."""
        return {value for table in self.recordings.values() for value in table[column]}

    def settings(self, study: str) -> dict[str, Any]:
        """Return a study's settings. A key that its release lacked has today's default."""
        return default_config()[study] | self.provenance.get("config", {}).get(study, {})

    def table(self, name: str, needed: Sequence[str] = ()) -> pd.DataFrame | None:
        """Read a table that must have the `needed` columns, or return None if there is none."""
        file = self.folder / f"{name}.tsv"
        if not file.is_file():
            return None
        try:
            table = read_table(file, exact=True)
        except (ValueError, StopIteration):
            raise damaged(file) from None
        if missing := [column for column in needed if column not in table]:
            raise damaged(file, f"it lacks {join_and(missing)}")
        return table


def damaged(file: Path, how: str = "it cannot be read") -> InputError:
    cause = f"this file is not as a run writes it: {how}."
    return InputError(Problem("damaged", cause, "Run the study again.", str(file)))


def find_runs(folders: Sequence[str | Path], names: Sequence[str] | None = None) -> list[Run]:
    """Return the runs in these results folders or study folders. Names default to the folders'."""
    if len(folders) < 2:
        cause = f"a comparison needs two or more results folders, but got {len(folders)}."
        raise InputError(Problem("too_few_runs", cause))
    found = [_results_folder(Path(folder).expanduser()) for folder in folders]
    problems = [
        _no_results(Path(given)) for given, at in zip(folders, found, strict=True) if not at
    ]
    if problems:
        raise InputError(problems)
    results = [Path(os.path.abspath(folder)) for folder in found if folder]  # noqa: PTH100 - keeps links
    for place, folder in enumerate(results):
        for earlier in range(place):
            if folder.samefile(results[earlier]):
                cause = f"{folders[earlier]} and {folders[place]} are the same results folder."
                fix = "Name each once. To keep two analyses, give each its own `results`."
                raise InputError(Problem("same_folder", cause, fix))
    return list(map(Run, names or _names(results), results))


def holds_results(folder: Path) -> bool:
    return any(any((folder / study).glob("*.tsv")) for study in STUDIES)


def _results_folder(folder: Path) -> Path | None:
    """Return the folder itself if it holds results, or else that of the study in it."""
    # A study may keep its sheets in a folder that is called after one of the studies.
    inside = folder / _configured_results(folder)
    if (folder / PROVENANCE).is_file() or not holds_results(inside):
        return folder if holds_results(folder) else None
    return inside


def _configured_results(study: Path) -> Path:
    for file in filter(Path.is_file, (study / name for name in LOCAL_CONFIGS)):
        try:
            config = yaml.safe_load(read_text(file)[0].expandtabs(2))
        except yaml.YAMLError:
            cause = "this is not valid YAML, so the study's results cannot be found."
            fix = "Name the results folder itself."
            raise InputError(Problem("no_results", cause, fix, str(file))) from None
        if isinstance(config, dict) and config.get("results"):
            return Path(os.path.expandvars(str(config["results"]))).expanduser()
    return Path(USUAL_FOLDER)


def _no_results(folder: Path) -> Problem:
    path = folder.expanduser()
    if path.is_dir():
        cause = f"{folder} holds no results."
    else:
        cause = f"{folder} is not a folder." if path.exists() else f"there is no folder {folder}."
    fix = "Name a study's folder after `eeginfo run`, or the results folder in it."
    return Problem(f"no_results: {folder}", cause, fix)


def _names(folders: Sequence[Path]) -> list[str]:
    """Name each folder by as much of its path's end as tells them apart, without `results`."""
    studies = [folder.parent if folder.name == USUAL_FOLDER else folder for folder in folders]
    paths = list(map(str, studies if len(set(studies)) == len(folders) else folders))
    names = short_names(paths)
    return [Path(names[path]).as_posix() for path in paths]
