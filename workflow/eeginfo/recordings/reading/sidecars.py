"""The BIDS files that describe a recording: where they are, and what they say."""

import json
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from eeginfo.core.text import read_columns, read_text
from eeginfo.errors import InputError

DATATYPES = ["eeg", "ieeg", "meg"]
MAX_ENTITIES = 8


@dataclass(frozen=True)
class ListedChannel:
    """A row of channels.tsv. `type` is in upper case, and empty where the table gives none."""

    name: str
    type: str
    bad: bool
    cutoffs: tuple[float | None, float | None]


def sidecars_of(path: Path) -> list[Path]:
    """All that reading the recording opens."""
    tables = [nearest_sidecar(path, ending) for ending in ("channels.tsv", "events.tsv")]
    return [*filter(None, tables), *_descriptions(path)]


def nearest_sidecar(path: Path, ending: str) -> Path | None:
    return next(_applicable(path, ending), None)


def listed_channels(path: Path) -> list[ListedChannel]:
    table = nearest_sidecar(path, "channels.tsv")
    return [
        ListedChannel(
            row["name"],
            row.get("type", "").upper().replace("N/A", ""),
            row.get("status", "").lower() == "bad",
            (_hertz(row.get("low_cutoff", "")), _hertz(row.get("high_cutoff", ""))),
        )
        for row in (read_columns(table, "name") if table else [])
    ]


def _hertz(cell: str) -> float | None:
    try:
        return hertz if 0 < (hertz := float(cell.replace(",", "."))) < math.inf else None
    except ValueError:
        return None


def description_of(path: Path) -> dict[str, Any]:
    """The fields of the recording's JSON files. The nearest file has the last word."""
    fields: dict[str, Any] = {}
    for file in reversed(_descriptions(path)):
        try:
            fields |= json.loads(read_text(file)[0].strip() or "{}")
        except (ValueError, TypeError) as error:
            raise InputError(f"{file} is not a JSON object ({error}). Repair it.") from error
    return fields


def _descriptions(path: Path) -> list[Path]:
    return list(_applicable(path, f"{path.name.rpartition('_')[2].partition('.')[0]}.json"))


def _applicable(path: Path, ending: str) -> Iterator[Path]:
    """By the inheritance principle: the nearest folder first, and in it the fullest name.

    Names are tried one by one, since listing a top folder for each of its subjects is slow.
    """
    entities = path.name.split("_")[:-1]
    if not path.name.startswith("sub-") or not 0 < len(entities) <= MAX_ENTITIES:
        return
    names = [
        "_".join([*subset, ending])
        for size in range(len(entities), -1, -1)
        for subset in combinations(entities, size)
    ]
    for folder in map(str, _levels(path, entities[0])):
        files = (f"{folder}{os.sep}{name}" for name in names)
        # A link to nothing counts, so that a file that was never fetched is not passed over.
        yield from map(Path, filter(os.path.lexists, files))


def _levels(path: Path, subject: str) -> list[Path]:
    """The folders from the recording's own up to the top of its data set."""
    above = path.absolute().parents
    depth = next((n for n, folder in enumerate(above[:3]) if folder.name == subject), -1)
    folders = path.parents if len(path.parents) > depth + 1 else above
    return list(folders[: depth + 2])
