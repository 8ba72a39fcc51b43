"""Read external signals, such as a monitor's index, to set beside the measures' time courses."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from eeginfo.core.sheet import Row, parse_number, read_sheet
from eeginfo.errors import InputError
from eeginfo.planning.paths import path_key

REQUIRED_COLUMNS = ["subject", "time"]
# The windows with both values that a subject's correlation needs, and that a file needs to count.
MIN_WINDOWS, MIN_WINDOWS_IN_FILE = 10, 4


@dataclass(frozen=True)
class ExternalValue:
    """One value of the external signal `name`.

    `path` is empty unless the sheet says which of the subject's files the value belongs to.
    """

    subject: str
    path: str
    name: str
    time: float
    value: float


def read_external_signals(sheet_path: str, code_page: str | None) -> list[ExternalValue]:
    """Read the sheet of `time_course.beside`. Each further column with a number is a signal."""
    path = Path(sheet_path).expanduser()
    sheet = read_sheet(path, REQUIRED_COLUMNS, code_page)
    names = [column for column in sheet.columns if column not in ("", "path", *REQUIRED_COLUMNS)]
    names = [name for name in names if any(_is_number(row, name) for row in sheet.rows)]
    if sheet.problems or not names:
        raise InputError(sheet.problems or f"{path}: it needs a column of numbers beside `time`.")
    readings = []
    for row in sheet.rows:
        time = _read_number(path, row, "time")
        for name in names:
            value = _read_number(path, row, name)
            if time is not None and value is not None:
                recording = row.cells.get("path", "")
                readings.append(ExternalValue(row.cells["subject"], recording, name, time, value))
    return readings


def files_named(name: str, paths: Sequence[str]) -> list[str]:
    """Return those of a subject's files that a `path` cell may mean. An empty one may mean any.

    >>> files_named("./1.edf", ["data/1.edf", "data/11.edf"])
    ['data/1.edf']
    """
    parts = PurePosixPath(unicodedata.normalize("NFC", name).replace("\\", "/")).parts
    ending = tuple(part for part in parts if part != "..")
    if not ending:
        return list(paths)

    def is_named(path: str) -> bool:
        spellings = unicodedata.normalize("NFC", path), path_key(path)
        return any(PurePosixPath(each).parts[-len(ending) :] == ending for each in spellings)

    return list(filter(is_named, paths))


def _read_number(path: Path, row: Row, column: str) -> float | None:
    """Return a cell's number, or None if it is missing. Raise if it holds anything else."""
    cell = row.cells[column]
    try:
        return parse_number(cell)
    except ValueError as reason:
        raise InputError(f"{path}, {row.place}: {column} '{cell}' {reason}.") from reason


def _is_number(row: Row, column: str) -> bool:
    try:
        return parse_number(row.cells[column]) is not None
    except ValueError:
        return False
