"""Read a sheet of recordings into rows of text."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from eeginfo.core.limits import SHEET_BYTES, SHEET_ROWS, check_limit
from eeginfo.core.names import name_key
from eeginfo.core.notices import WHOM, Notice
from eeginfo.core.text import read_text
from eeginfo.errors import InputError
from eeginfo.planning.workbook import worksheets

DELIMITERS = "\t,;"
MISSING = {"", "na", "n/a"}

Lines = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Row:
    place: str
    cells: dict[str, str]


@dataclass(frozen=True)
class Sheet:
    columns: list[str]
    rows: list[Row]
    problems: list[str]
    warnings: list[Notice]


def read_sheet(path: Path, required: Sequence[str], code_page: str | None = None) -> Sheet:
    """Every cell stays text, so that the subjects 001, 01 and NA are three subjects."""
    readings, code_page_assumed = _readings(path, code_page)
    lines = max(
        readings,
        key=lambda lines: max((_matches(cells, required) for _, cells in lines), default=0),
        default=[],
    )
    if not lines:
        raise InputError(f"{path}: the sheet is empty.")
    check_limit(len(lines) - 1, SHEET_ROWS, f"rows in {path}", "Split the study.")

    header = max(range(len(lines)), key=lambda index: _matches(lines[index][1], required))
    columns = [name_key(cell) for cell in lines[header][1]]
    _check_columns(path, columns, required)

    sheet = Sheet(columns, [], [], [])
    if code_page_assumed:
        cause = f"{WHOM} is not UTF-8, and was read as Western European (cp1252)"
        cure = "If its names look wrong, set `sheet_encoding`, or save it as UTF-8"
        sheet.warnings.append(Notice("code_page", cause, cure, (str(path),)))
    for number, cells in lines[header + 1 :]:
        if cells[0].startswith("#"):
            if len(cells) >= len(required):
                cause = f"line {number} starts with # and is left out"
                sheet.warnings.append(Notice("line_left_out", cause, about=(str(path),)))
        elif any(cells[len(columns) :]):
            sheet.problems.append(
                f"{path}, line {number}: {len(cells)} cells under {len(columns)} column names. "
                "Put quotes around a cell that holds the separator."
            )
        else:
            padded = cells + [""] * len(columns)
            sheet.rows.append(Row(f"line {number}", dict(zip(columns, padded, strict=False))))
    return sheet


def parse_number(cell: str) -> float | None:
    """A finite number with a decimal point or comma, or None for an empty cell."""
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if cell.casefold() in MISSING:
        return None
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", cell):
        raise ValueError(
            "could hold a decimal comma or a thousands separator; use a point, or none"
        )
    if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", cell):
        raise ValueError("is not a number")
    number = float(cell.replace(",", "."))
    if not math.isfinite(number):
        raise ValueError("is too large")
    return number


def _readings(path: Path, code_page: str | None) -> tuple[list[Lines], bool]:
    """Each way to read the file as rows of cells, and whether its code page was assumed."""
    if path.suffix.lower() in (".xls", ".ods"):
        raise InputError(f"{path}: this kind of workbook is not read. Save it as xlsx or CSV.")
    if path.is_file():
        check_limit(path.stat().st_size, SHEET_BYTES, f"bytes in {path}", "Is it the right file?")
    if path.suffix.lower() in (".xlsx", ".xlsm"):
        return worksheets(path), False
    text, code_page_assumed = read_text(path, code_page)
    try:
        return [_split(text, delimiter) for delimiter in DELIMITERS], code_page_assumed
    except csv.Error as error:
        raise InputError(f"{path}: cannot be split into cells ({error}).") from error


def _split(text: str, delimiter: str) -> Lines:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [(number, cells) for number, cells in lines if any(cells)]


def _matches(cells: list[str], required: Sequence[str]) -> int:
    return 0 if cells[0].startswith("#") else len(set(map(name_key, cells)) & set(required))


def _check_columns(path: Path, columns: list[str], required: Sequence[str]) -> None:
    problems = [
        f"{path}: there is no column '{name}'. The header has: {', '.join(columns)}. It needs "
        f"{', '.join(required)}, separated by tabs, commas or semicolons."
        for name in required
        if name not in columns
    ]
    problems += [
        f"{path}: the column '{name}' appears twice. Keep one."
        for name in dict.fromkeys(columns)
        if name and columns.count(name) > 1
    ]
    if problems:
        raise InputError(problems)
