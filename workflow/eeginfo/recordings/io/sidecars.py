"""Find and read the BIDS sidecar files of a recording."""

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
# Every subset of a name's entities is tried as a sidecar's name, so their number is limited.
MAX_ENTITIES = 8


@dataclass(frozen=True)
class ListedChannel:
    """A row of channels.tsv. `type` is in upper case, and empty where the table gives none."""

    name: str
    type: str
    bad: bool
    cutoffs: tuple[float | None, float | None]


def sidecars_of(path: Path) -> list[Path]:
    """Return every sidecar that reading the recording opens."""
    tables = [nearest_sidecar(path, ending) for ending in ("channels.tsv", "events.tsv")]
    return [*filter(None, tables), *_json_sidecars(path), *electrode_files(path)]


def nearest_sidecar(path: Path, ending: str) -> Path | None:
    """Return the most specific sidecar with this ending, such as "events.tsv", if any."""
    return next(_applicable_sidecars(path, ending), None)


def electrode_files(path: Path) -> list[Path]:
    """Return electrodes.tsv and its coordsystem.json, as far as they exist.

    Their names may have a `space-` entity that the recording's name lacks.
    """
    entities = set(path.name.split("_")[:-1])
    if not path.name.startswith("sub-"):
        return []
    tables = [
        table
        for table in sorted(path.parent.glob("*_electrodes.tsv"))
        if all(part in entities or part.startswith("space-") for part in table.name.split("_")[:-1])
    ]
    table = max(tables, key=lambda table: table.name.count("_"), default=None)
    table = table or nearest_sidecar(path, "electrodes.tsv")
    if not table:
        return []
    beside = table.with_name(table.name.replace("electrodes.tsv", "coordsystem.json"))
    system = beside if beside.exists() else nearest_sidecar(path, "coordsystem.json")
    return [table, system] if system else [table]


def read_named_rows(table: Path | None, code_page: str | None) -> list[dict[str, str]]:
    """Read a table with one row per `name`, such as channels.tsv. Missing values become ""."""
    if not table or not any(read_lines(table, code_page)):
        return []
    sheet = read_sheet(table, ["name"], code_page)
    first_rows: dict[str, Row] = {}
    for row in sheet.rows:
        first = first_rows.setdefault(row.cells["name"], row)
        if first.cells != row.cells:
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
    """Return the rows of the recording's channels.tsv, or [] if it has none."""
    return [
        ListedChannel(
            row["name"],
            row.get("type", "").upper(),
            row.get("status", "").lower() == "bad",
            (parse_hertz(row.get("low_cutoff", "")), parse_hertz(row.get("high_cutoff", ""))),
        )
        for row in read_named_rows(nearest_sidecar(path, "channels.tsv"), code_page)
    ]


def parse_hertz(cell: object) -> float | None:
    """Parse a positive frequency such as 0.1 or "70 Hz". Return None for anything else."""
    try:
        hertz = parse_number(str(cell).lower().removesuffix("hz").strip())
    except ValueError:
        return None
    return hertz if hertz and hertz > 0 else None


def read_json_sidecars(path: Path) -> dict[str, Any]:
    """Merge the recording's JSON sidecars, the nearest taking precedence, and drop n/a values."""
    fields: dict[str, Any] = {}
    for file in reversed(_json_sidecars(path)):
        fields |= read_json(file)
    return {key: value for key, value in fields.items() if str(value).casefold() not in MISSING}


def _json_sidecars(path: Path) -> list[Path]:
    """Return the JSON sidecars, such as *_eeg.json, nearest first."""
    bids_suffix = path.name.rpartition("_")[2].partition(".")[0]
    return list(_applicable_sidecars(path, f"{bids_suffix}.json"))


def _applicable_sidecars(path: Path, ending: str) -> Iterator[Path]:
    """Yield the sidecars that apply to a recording under the BIDS inheritance principle.

    The nearest folder comes first, and within a folder the name with most entities. Names are tried
    one by one, since listing the top folder once for every subject is slow.
    """
    entities = path.name.split("_")[:-1]
    if not path.name.startswith("sub-") or not 0 < len(entities) <= MAX_ENTITIES:
        return
    names = [
        "_".join([*subset, ending])
        for size in range(len(entities), -1, -1)
        for subset in combinations(entities, size)
    ]
    for folder in map(str, _folders_to_root(path, entities[0])):
        files = (f"{folder}{os.sep}{name}" for name in names)
        # A broken symlink counts, so that a file that was never fetched is reported, not ignored.
        yield from map(Path, filter(os.path.lexists, files))


def _folders_to_root(path: Path, subject: str) -> list[Path]:
    """Return the folders from the recording's own up to the root of its data set."""
    above = path.absolute().parents
    depth = next((n for n, folder in enumerate(above[:3]) if folder.name == subject), -1)
    folders = path.parents if len(path.parents) > depth + 1 else above
    return list(folders[: depth + 2])
