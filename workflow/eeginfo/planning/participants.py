"""Read a BIDS data set's participants.tsv, sessions.tsv and scans.tsv, and their JSON sidecars."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path, PureWindowsPath

from eeginfo.core.names import name_key
from eeginfo.core.notices import Notice
from eeginfo.core.sheet import NO_GROUP, Row, Sheet, read_sheet
from eeginfo.core.text import read_json
from eeginfo.errors import Problem, shorten

Cells = dict[str, str]


def read_participants(
    root: Path, subjects: Collection[str], group: str | None, code_page: str | None, into: Sheet
) -> dict[str, Cells]:
    """Return the cells of participants.tsv by subject, and add its faults to `into`.

    If `group` names a column, it is copied to "group", and subjects without one are left out.
    """
    path = root / "participants.tsv"
    if not group and not path.exists():
        return {}
    required = ["participant_id", name_key(group)] if group else ["participant_id"]
    participants = _read_by_label(path, required, "sub", subjects, code_page, into)
    for cells in participants.values():
        if "age" in cells:
            cells["age"] = cells["age"].removesuffix("+")  # BIDS caps ages, as in 89+
        if group:
            cells["group"] = cells[name_key(group)]
    return {
        subject: cells
        for subject, cells in participants.items()
        if not group or cells["group"].lower() not in NO_GROUP
    }


def names_groups(root: Path, column: str, code_page: str | None) -> bool:
    """Tell whether participants.tsv has two or more groups in this column."""
    path = root / "participants.tsv"
    rows = read_sheet(path, ["participant_id"], code_page).rows if path.exists() else []
    cells = [row.cells.get(name_key(column), "") for row in rows]
    return len({name_key(cell) for cell in cells if cell.casefold() not in NO_GROUP}) > 1


def read_sessions(root: Path, subject: str, code_page: str | None, into: Sheet) -> dict[str, Cells]:
    """Return the cells of a subject's sessions.tsv by session, without any column `group`."""
    folder = root / f"sub-{subject}"
    path = folder / f"sub-{subject}_sessions.tsv"
    if not path.is_file():
        return {}
    labels = [entry.name.removeprefix("ses-") for entry in folder.glob("ses-*")]
    sessions = _read_by_label(path, ["session_id"], "ses", labels, code_page, into)
    return {
        label: {column: cell for column, cell in cells.items() if column != "group"}
        for label, cells in sessions.items()
    }


def read_scans(folder: Path, code_page: str | None, into: Sheet) -> dict[str, Cells]:
    """Return the cells of the scans.tsv in a subject's or session's folder, by `scan_key`."""
    scans: dict[str, Cells] = {}
    for path in sorted(folder.glob("sub-*_scans.tsv")):
        sheet = read_sheet(path, ["filename"], code_page)
        into.problems.extend(sheet.problems)
        into.warnings.extend(sheet.warnings)
        for row in sheet.rows:
            cells = {
                key: cell for key, cell in row.cells.items() if key not in ("filename", "group")
            }
            if scans.setdefault(scan_key(row.cells["filename"]), cells) != cells:
                cause = f"{row.cells['filename']} is listed twice, with different values."
                place = f"{path}, {row.place}"
                into.problems.append(Problem("scan_twice", cause, "Keep one row.", place=place))
    return scans


def scan_key(filename: str) -> str:
    """Return a recording's name without folder and extension, since it may have several files."""
    return PureWindowsPath(filename).name.partition(".")[0]


def declared_levels(root: Path) -> dict[str, dict[str, str]]:
    """Return the `Levels` in the JSON sidecars: for each column, the meaning of each code."""
    levels = {}
    sidecars = [root / f"{table}.json" for table in ("scans", "sessions", "participants")]
    for path in filter(Path.is_file, sidecars):
        for column, fields in read_json(path).items():
            meanings = fields.get("Levels") if isinstance(fields, dict) else None
            if isinstance(meanings, dict):
                levels[name_key(column)] = {
                    name_key(code): str(text.get("Description", "") if type(text) is dict else text)
                    for code, text in meanings.items()
                }
    return levels


def _read_by_label(
    path: Path,
    required: Sequence[str],
    entity: str,
    labels: Collection[str],
    code_page: str | None,
    into: Sheet,
) -> dict[str, Cells]:
    """Read a table into cells by the subject or session label in its first `required` column.

    `labels` are those of the folders. A spreadsheet may have turned sub-01 into 1, so a row that
    matches no folder is given to the only unclaimed one that it resembles, with a warning.
    """
    sheet = read_sheet(path, required, code_page)
    into.problems.extend(sheet.problems)
    into.warnings.extend(sheet.warnings)
    if sheet.short:
        cause = f"{shorten(sheet.short)} has too few cells, so its last columns are taken as empty"
        into.warnings.append(Notice("short_rows", cause, "write n/a for a gap", (str(path),)))
    labelled_rows = [(row, row.cells[required[0]].removeprefix(f"{entity}-")) for row in sheet.rows]
    unclaimed = defaultdict(list)
    for label in set(labels) - {name for _, name in labelled_rows}:
        unclaimed[loose_key(label, entity)].append(label)

    first_rows: dict[str, Row] = {}
    guessed = []
    for row, label in labelled_rows:
        candidates = unclaimed[loose_key(label, entity)]
        if label not in labels and len(candidates) == 1:
            guessed.append(f"{row.cells[required[0]]} as {entity}-{candidates[0]}")
            label = candidates[0]
        first = first_rows.setdefault(label, row)
        if label in labels and first.cells != row.cells:
            into.problems.append(
                Problem(
                    f"{entity}_twice",
                    f"{entity}-{label} is listed twice, and differs from {first.place}.",
                    "Keep one row.",
                    place=f"{path}, {row.place}",
                )
            )
    if guessed:
        cause = f"some names match no folder, and were read as the nearest: {shorten(guessed)}"
        into.warnings.append(Notice("labels_guessed", cause, about=(str(path),)))
    return {label: dict(row.cells) for label, row in first_rows.items()}


def loose_key(label: str, entity: str) -> str:
    """Strip a label of its prefix, case, punctuation, leading zeros and a trailing .0."""
    return re.sub(r"\.0$|[\W_]", "", name_key(label).removeprefix(entity)).lstrip("0")
