"""The cells of an Excel workbook, as the text that it shows."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from eeginfo.core.limits import SHEET_BYTES, SHEET_ROWS, check_limit
from eeginfo.errors import InputError, Problem

MAX_COLUMNS = 256


def worksheets(path: Path) -> list[list[tuple[int, list[str]]]]:
    """For each visible worksheet, its rows that are not empty, with their numbers."""
    import openpyxl  # slow to import

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_limit(unpacked, 10 * SHEET_BYTES, f"unpacked bytes in {path}", "Save it as CSV.")
        with warnings.catch_warnings(action="ignore"):  # on styles that openpyxl does not know
            book = openpyxl.load_workbook(path, read_only=True, data_only=True)
            sheets = [list(_rows(sheet)) for sheet in book if sheet.sheet_state == "visible"]
        book.close()
    except InputError:
        raise
    except Exception as error:  # zip, XML and openpyxl each have their own
        raise InputError(
            Problem(
                "bad_workbook", f"cannot be read as an xlsx workbook ({error}).", place=str(path)
            )
        ) from error
    return sheets


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs write wrong ones
    numbered = enumerate(sheet.iter_rows(), start=1)
    rows = ((number, [_text(cell) for cell in row[:MAX_COLUMNS]]) for number, row in numbered)
    return islice(((number, cells) for number, cells in rows if any(cells)), 2 * SHEET_ROWS)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        # The subject 001 is often the number 1, formatted with leading zeros.
        digits = len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0
        return f"{int(value):0{digits}d}"
    return "" if value is None else str(value).strip()
