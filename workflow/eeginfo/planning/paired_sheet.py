"""Turn a contrast sheet into one source per subject and condition."""

import difflib
import os
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from eeginfo.errors import InputError, shorten
from eeginfo.planning.findings import Findings
from eeginfo.recordings.sheet import Row, Sheet, name_key, parse_number, read_sheet
from eeginfo.recordings.source import Source

REQUIRED = ["subject", "condition", "path"]
OPTIONAL = ["start", "sfreq"]


def sheet_sources(
    path: Path, conditions: Sequence[str], start: float, findings: Findings
) -> list[Source]:
    try:
        sheet = read_sheet(path, REQUIRED)
    except InputError as error:
        findings.problems += error.problems
        return []
    findings.problems += sheet.problems
    findings.warnings += _unused_parts(path, sheet)
    if not sheet.rows:
        findings.problems.append(f"{path}: the sheet lists no recording. Add a row for each.")
        return []

    wanted = {name_key(condition): condition for condition in conditions}
    present = {name_key(row.cells["condition"]): row.cells["condition"] for row in sheet.rows}
    absent = [condition for key, condition in wanted.items() if key not in present]
    if absent and "contrast.conditions" not in findings.invalid_keys:
        findings.problems.append(
            f"{path}: no row has the condition {' or '.join(absent)}. Set `contrast.conditions` "
            f"to two of those in the sheet: {shorten(list(present.values()), 8)}."
        )
    if absent:
        wanted = present  # so that every row is still checked
    elif unused := [name for key, name in present.items() if key and key not in wanted]:
        findings.warnings.append(
            f"{path}: rows with the condition {shorten(unused)} are not part of this contrast."
        )

    lines: dict[Source, int] = {}
    first_lines: dict[tuple[str, str], int] = {}
    for row in sheet.rows:
        key = name_key(row.cells["condition"])
        if key and key not in wanted:
            continue
        source, problems = _read_row(row, path.parent, wanted.get(key, ""), start)
        first_line = first_lines.setdefault((source.subject, source.condition), row.line)
        if first_line != row.line and source.subject:
            problems.append(
                f"duplicate row: subject {source.subject} in {source.condition} is already on "
                f"line {first_line}. Keep one."
            )
        elif not problems:
            lines[source] = row.line
        findings.problems += [f"{path}, line {row.line}: {problem}" for problem in problems]

    if not absent:
        subjects = dict.fromkeys(_subject(row) for row in sheet.rows if row.cells["subject"])
        findings.problems += [
            f"{path}: subject {subject} has no row for {condition}. Every subject needs both "
            "conditions: add the row, or remove the subject."
            for subject in subjects
            for condition in conditions
            if (subject, condition) not in first_lines
        ]
    _check_shared_files(path, lines, findings)
    return list(lines)


def _subject(row: Row) -> str:
    return unicodedata.normalize("NFC", row.cells["subject"])


def _read_row(row: Row, folder: Path, condition: str, start: float) -> tuple[Source, list[str]]:
    problems = [f"the cell under '{name}' is empty." for name in REQUIRED if not row.cells[name]]
    if any(character in row.cells["subject"] for character in "\t\r\n"):
        problems.append("the subject's name holds a tab or a line break. Check the quotes.")

    numbers: dict[str, float] = {}
    for column in OPTIONAL:
        cell = row.cells.get(column, "")
        try:
            number = parse_number(cell)
        except ValueError as reason:
            problems.append(f"{column} '{cell}' {reason}.")
            continue
        if number is None:
            continue
        if number < 0 or (number == 0 and column == "sfreq"):
            problems.append(f"{column} cannot be {cell}.")
        numbers[column] = number

    file = _locate(row.cells["path"], folder)
    if not os.path.exists(file):  # noqa: PTH110 - Path.exists raises on an overlong name
        problems.append(f"the file {file} does not exist. Paths are relative to the sheet.")
    start = float(numbers.get("start", start))
    return Source(_subject(row), condition, file, start, numbers.get("sfreq")), problems


def _locate(cell: str, folder: Path) -> str:
    """A sheet written on Windows has backslashes; macOS stores accents apart from letters."""
    spellings = [cell, cell.replace("\\", "/")]
    spellings += [unicodedata.normalize(form, s) for s in spellings for form in ("NFC", "NFD")]
    files = [str(folder / os.path.expanduser(text)) for text in spellings]  # noqa: PTH111
    return next(filter(os.path.exists, files), files[0])


def _check_shared_files(path: Path, lines: dict[Source, int], findings: Findings) -> None:
    users = defaultdict(list)
    for source in lines:
        users[Path(source.path).resolve(), source.start].append(source)
    for sources in users.values():
        if len(sources) > 1:
            numbers = shorten([str(lines[source]) for source in sources])
            place = f"{path}, lines {numbers}: the same stretch of {sources[0].path} serves"
            if len({source.subject for source in sources}) < len(sources):
                findings.problems.append(f"{place} both conditions. Correct `path` or `start`.")
            else:
                findings.warnings.append(f"{place} several subjects, and counts once for each.")


def _unused_parts(path: Path, sheet: Sheet) -> list[str]:
    warnings = [
        f"{path}: the column '{column}' is ignored. Did you mean '{near}'?"
        for column in sheet.columns
        for near in OPTIONAL
        if near not in sheet.columns
        and (near in column or difflib.get_close_matches(column, [near], cutoff=0.75))
    ]
    if sheet.commented_lines:
        numbers = shorten([str(line) for line in sheet.commented_lines])
        warnings.append(f"{path}: line {numbers} starts with # and is left out.")
    return warnings
