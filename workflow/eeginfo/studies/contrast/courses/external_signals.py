"""A sheet of other values over time, such as a monitor's index, to draw beside the measures."""

from dataclasses import dataclass
from pathlib import Path

from eeginfo.core.sheet import Row, parse_number, read_sheet
from eeginfo.errors import InputError

KEY = ["subject", "time"]


@dataclass(frozen=True)
class Reading:
    """`path` is empty unless the sheet says which of a subject's files is meant."""

    subject: str
    path: str
    name: str
    time: float
    value: float


def read_beside(sheet_path: str, code_page: str | None) -> list[Reading]:
    path = Path(sheet_path).expanduser()
    sheet = read_sheet(path, KEY, code_page)
    names = [column for column in sheet.columns if column not in ("", "path", *KEY)]
    names = [name for name in names if any(_is_number(row, name) for row in sheet.rows)]
    if sheet.problems or not names:
        raise InputError(sheet.problems or f"{path}: it needs a column of numbers beside `time`.")
    readings = []
    for row in sheet.rows:
        numbers = {}
        for column in ("time", *names):
            try:
                numbers[column] = parse_number(row.cells[column])
            except ValueError as reason:
                cell = row.cells[column]
                raise InputError(f"{path}, {row.place}: {column} '{cell}' {reason}.") from reason
        owner, time = (row.cells["subject"], row.cells.get("path", "")), numbers["time"]
        for name in names:
            if time is not None and (value := numbers[name]) is not None:
                readings.append(Reading(*owner, name, time, value))
    return readings


def _is_number(row: Row, column: str) -> bool:
    try:
        return parse_number(row.cells[column]) is not None
    except ValueError:
        return False
