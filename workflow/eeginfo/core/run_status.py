"""What the last run knew of its results, so that `eeginfo.load` can warn of outdated tables."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import yaml

from eeginfo.core.records import read_records, write_records
from eeginfo.core.text import read_text
from eeginfo.errors import InputError

# Relative to the results folder.
STATUS_FILE = Path("work", "status.json")
# The digests of the config files and sheets as this process planned with them, by results folder.
_planned_with: dict[Path, dict[str, str]] = {}


@dataclass(frozen=True)
class RunStatus:
    """The state of a results folder. All paths are relative to it, so that a copy keeps them.

    Attributes:
        finished: False while a run is going on, and after one that failed or was stopped.
        stale: The published files that do not come from the run's inputs, settings and software.
        settings: The digest of each of the run's config files and sheets.
    """

    finished: bool
    stale: list[str]
    settings: dict[str, str]

    def edited_settings(self, results: Path) -> list[Path]:
        """Return the config files and sheets that still exist, but have changed since the run."""
        files = {(results / name).resolve(): digest for name, digest in self.settings.items()}
        return [file for file in files if file.is_file() and _digest(file) != files[file]]


def note_settings(results: Path, files: Iterable[Path]) -> None:
    """Digest the config files and sheets for `write_status`, before the user can edit them."""
    _planned_with[results] = {
        os.path.relpath(file.resolve(), results.resolve()): _digest(file)
        for file in files
        if file.is_file() and file.resolve().drive == results.resolve().drive
    }


def write_status(results: Path, finished: bool, stale: Iterable[Path] = ()) -> None:
    names = [file.relative_to(results).as_posix() for file in stale]
    status = RunStatus(finished, names, _planned_with.get(results, {}))
    if status != read_status(results):
        with suppress(OSError):  # a run with nothing to do may be in a read-only folder
            write_records(results / STATUS_FILE, [status])


def read_status(results: Path) -> RunStatus | None:
    """Return the folder's status, or None if no run has left one."""
    try:
        (status,) = read_records(RunStatus, [results / STATUS_FILE])
    except (OSError, ValueError, TypeError):
        return None
    return status


def _digest(file: Path) -> str:
    """Digest a sheet's bytes, or a config's values without its comments and layout."""
    content = file.read_bytes()
    if file.suffix.lower() in (".yaml", ".yml", ".json"):
        with suppress(InputError, yaml.YAMLError, ValueError):
            content = yaml.safe_dump(yaml.safe_load(read_text(file)[0].expandtabs(2))).encode()
    return hashlib.sha256(content).hexdigest()
