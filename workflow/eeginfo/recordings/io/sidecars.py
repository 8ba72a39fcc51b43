"""The BIDS files that describe a recording: where they are, and what they say."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from eeginfo.core.sheet import MISSING, Row, parse_number, read_lines, read_sheet
from eeginfo.core.text import read_json
from eeginfo.errors import InputError, Problem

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
    return [*filter(None, tables), *_descriptions(path), *electrode_files(path)]


def nearest_sidecar(path: Path, ending: str) -> Path | None:
    return next(_applicable(path, ending), None)


def electrode_files(path: Path) -> list[Path]:
    """electrodes.tsv and its coordsystem.json, if there are any. Their names may add a space."""
    own = set(path.name.split("_")[:-1])
    if not path.name.startswith("sub-"):
        return []
    tables = [
        table
        for table in sorted(path.parent.glob("*_electrodes.tsv"))
        if all(part in own or part.startswith("space-") for part in table.name.split("_")[:-1])
    ]
    table = max(tables, key=lambda table: table.name.count("_"), default=None)
    if not (table := table or nearest_sidecar(path, "electrodes.tsv")):
        return []
    beside = table.with_name(table.name.replace("electrodes.tsv", "coordsystem.json"))
    system = beside if beside.exists() else nearest_sidecar(path, "coordsystem.json")
    return [table, system] if system else [table]


def named_rows(table: Path | None, code_page: str | None) -> list[dict[str, str]]:
    """Of a table with a row for each name. A missing value is empty."""
    if not table or not any(read_lines(table, code_page)):
        return []
    sheet = read_sheet(table, ["name"], code_page)
    first_rows: dict[str, Row] = {}
    for row in sheet.rows:
        if (first := first_rows.setdefault(row.cells["name"], row)).cells != row.cells:
            twice = f"{row.cells['name']} is listed twice, and differs from {first.place}"
            sheet.problems.append(
                Problem("name_twice", f"{twice}.", "Keep one row.", place=f"{table}, {row.place}")
            )
    if sheet.problems:
        raise InputError(sheet.problems)
    return [
        {key: "" if cell.casefold() in MISSING else cell for key, cell in row.cells.items()}
        | {"name": row.cells["name"]}
        for row in sheet.rows
    ]


def listed_channels(path: Path, code_page: str | None) -> list[ListedChannel]:
    return [
        ListedChannel(
            row["name"],
            row.get("type", "").upper(),
            row.get("status", "").lower() == "bad",
            (hertz_of(row.get("low_cutoff", "")), hertz_of(row.get("high_cutoff", ""))),
        )
        for row in named_rows(nearest_sidecar(path, "channels.tsv"), code_page)
    ]


def hertz_of(cell: object) -> float | None:
    try:
        hertz = parse_number(str(cell).lower().removesuffix("hz").strip())
    except ValueError:
        return None
    return hertz if hertz and hertz > 0 else None


def description_of(path: Path) -> dict[str, Any]:
    """The fields of the recording's JSON files that have a value. The nearest has the last word."""
    fields: dict[str, Any] = {}
    for file in reversed(_descriptions(path)):
        fields |= read_json(file)
    return {key: value for key, value in fields.items() if str(value).casefold() not in MISSING}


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
