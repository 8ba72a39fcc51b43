"""What a BIDS data set says of its subjects and their sessions."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

from eeginfo.core.names import name_key
from eeginfo.core.notices import Notice
from eeginfo.core.sheet import NO_GROUP, Row, Sheet, read_sheet
from eeginfo.core.text import read_json
from eeginfo.errors import Problem, shorten

Cells = dict[str, str]


def read_participants(
    root: Path, subjects: Collection[str], group: str | None, code_page: str | None, into: Sheet
) -> dict[str, Cells]:
    """Each subject's cells. With the name of the `group` column, only those who have a group."""
    path = root / "participants.tsv"
    if not group and not path.exists():
        return {}
    required = ["participant_id", name_key(group)] if group else ["participant_id"]
    found = _read_by_label(path, required, "sub", subjects, code_page, into)
    for cells in found.values():
        if "age" in cells:
            cells["age"] = cells["age"].removesuffix("+")
        if group:
            cells["group"] = cells[name_key(group)]
    return {s: own for s, own in found.items() if not group or own["group"].lower() not in NO_GROUP}


def read_sessions(root: Path, subject: str, code_page: str | None, into: Sheet) -> dict[str, Cells]:
    """What the subject's sessions.tsv says of each session, but for a group."""
    folder = root / f"sub-{subject}"
    if not (path := folder / f"sub-{subject}_sessions.tsv").is_file():
        return {}
    sessions = [own.name.removeprefix("ses-") for own in folder.glob("ses-*")]
    found = _read_by_label(path, ["session_id"], "ses", sessions, code_page, into)
    return {name: {k: v for k, v in cells.items() if k != "group"} for name, cells in found.items()}


def declared_levels(root: Path) -> dict[str, dict[str, str]]:
    """By column, what each of its values stands for."""
    levels = {}
    for path in filter(Path.is_file, [root / "sessions.json", root / "participants.json"]):
        for column, fields in read_json(path).items():
            if isinstance(fields, dict) and isinstance(own := fields.get("Levels"), dict):
                levels[name_key(column)] = {
                    name_key(code): str(text.get("Description", "") if type(text) is dict else text)
                    for code, text in own.items()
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
    """A spreadsheet turns sub-01 into 1. That still names its folder, if it could be no other."""
    sheet = read_sheet(path, required, code_page)
    into.problems.extend(sheet.problems)
    into.warnings.extend(sheet.warnings)
    if sheet.short:
        cause = f"{shorten(sheet.short)} has too few cells, so its last columns are taken as empty"
        into.warnings.append(Notice("short_rows", cause, "write n/a for a gap", (str(path),)))
    stated = [(row, row.cells[required[0]].removeprefix(f"{entity}-")) for row in sheet.rows]
    unclaimed = defaultdict(list)
    for label in set(labels) - {name for _, name in stated}:
        unclaimed[_loose_key(label, entity)].append(label)

    first_rows: dict[str, Row] = {}
    guessed = []
    for row, label in stated:
        if label not in labels and len(near := unclaimed[_loose_key(label, entity)]) == 1:
            guessed.append(f"{row.cells[required[0]]} as {entity}-{near[0]}")
            label = near[0]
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


def _loose_key(label: str, entity: str) -> str:
    return re.sub(r"\.0$|[\W_]", "", name_key(label).removeprefix(entity)).lstrip("0")
