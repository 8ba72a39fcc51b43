"""Read external signals, such as a monitor's index, to draw beside the measures' time courses."""

from dataclasses import dataclass
from pathlib import Path

from eeginfo.core.sheet import Row, parse_number, read_sheet
from eeginfo.errors import InputError

REQUIRED_COLUMNS = ["subject", "time"]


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
