"""Decode text files as editors and spreadsheets save them."""

import codecs
import json
import os
from pathlib import Path
from typing import Any

from eeginfo.errors import InputError, Problem

# UTF-32 first: its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
DEFAULT_CODE_PAGE = "cp1252"


def decode(content: bytes, code_page: str | None = None) -> tuple[str, bool]:
    """Return the text, and whether its code page had to be assumed.

    Follows a byte order mark or the zero bytes of UTF-16. Otherwise tries UTF-8, then `code_page`.
    """
    detected = next((name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)), None)
    if not detected and b"\0" in content[:2] and len(content) > 1:
        detected = "utf-16-be" if content[0] == 0 else "utf-16-le"
    encodings = [detected] if detected else ["utf-8", code_page or DEFAULT_CODE_PAGE]
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            continue
        if "\0" in text:
            raise InputError(
                Problem("not_text", "this is not text.", "Save the file as UTF-8 text.")
            )
        return text, encoding == DEFAULT_CODE_PAGE and not code_page
    raise InputError(
        Problem("wrong_encoding", f"line {line} is not {encoding} text.", "Save the file as UTF-8.")
    )


def read_text(path: Path, code_page: str | None = None) -> tuple[str, bool]:
    """Return a file's text, and whether its code page had to be assumed."""
    try:
        return decode(path.read_bytes(), code_page)
    except OSError as error:
        raise InputError(
            Problem("unreadable_text", f"cannot be read ({error.strerror}).", place=str(path))
        ) from error
    except InputError as error:
        raise InputError(problem.at(path) for problem in error.details) from error


def read_json(path: Path) -> dict[str, Any]:
    """Read a JSON object. An empty file counts as an empty object."""
    try:
        return dict(json.loads(read_text(path)[0].strip() or "{}"))
    except (ValueError, TypeError) as error:
        raise InputError(
            Problem("bad_json", f"{path} is not a JSON object ({error}).", "Repair it.")
        ) from error


def missing_file_problem(path: str | Path) -> Problem | None:
    """Return why there is no such file, or None if it exists."""
    if os.path.exists(path):  # noqa: PTH110 - Path.exists raises on an overlong name
        return None
    if os.path.lexists(path):
        cause = "it is a link to a file that is not there."
        return Problem("broken_link", cause, "In a DataLad clone, run `datalad get`.")
    return Problem("file_missing", "the file does not exist.", "Paths are relative to the sheet.")
