"""Read the sheet `decisions`, and check each row on its own."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.core.sheet import Row, parse_number, read_sheet
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.decisions import DROP, KEEP, Decision, with_lines

REQUIRED = ["action", "reason"]
SCOPE = ["subject", "path", "channel", "onset", "duration", "component"]
MAP = "component_map"
# What R, pandas, Excel and BIDS write for an empty cell. "?" and NaN are not among them: taken
# for empty, an unknown time would widen the row to the whole recording.
EMPTY = {"", "na", "n/a", "#n/a", "<na>", "-"}
# Other names for the columns of SCOPE, and for what only those columns can say.
STANDS_FOR = {
    "path": "file filename file_name recording condition session ses run task",
    "channel": "electrode electrodes ch ch_name ch_names bad_channel bad_channels",
    "onset": "start stop end offset tmin tmax epoch epochs trial trials",
    "component": "ic ics ica",
}


@dataclass(frozen=True)
class WrittenDecision:
    """A row without faults of its own. The subject and path of `decision` are as written."""

    row: Row
    decision: Decision


def read_decisions(path: Path, code_page: str | None, findings: Findings) -> list[WrittenDecision]:
    """Return the sheet's valid rows, and report the others. A header alone decides nothing."""
    try:
        sheet = read_sheet(
            path, REQUIRED, code_page, is_known=[*REQUIRED, *SCOPE, MAP].__contains__
        )
    except InputError as error:
        findings.problems += error.details
        return []
    findings.problems += sheet.problems
    findings.warnings += sheet.warnings
    stand_ins = {name: meant for name in sheet.columns if (meant := _stands_for(name))}
    written, faults = [], []
    for row in sheet.rows:
        cells = {name: _filled(row, name) for name in SCOPE}
        problems = [*_action_problems(row), *_scope_problems(cells, row)]
        problems += [
            _ignored_cell_problem(name, meant)
            for name, meant in stand_ins.items()
            if _filled(row, name) and not cells[meant]
        ]
        decision = Decision(
            action=row.cells["action"].casefold(),
            reason=" ".join(row.cells["reason"].split()),
            subject=unicodedata.normalize("NFC", row.cells.get("subject", "")),
            path=cells["path"],
            channel=cells["channel"],
            onset=_seconds(cells["onset"], "onset", problems),
            duration=_seconds(cells["duration"], "duration", problems),
            component=_component(cells["component"], problems),
            component_map=_filled(row, MAP),
        )
        faults += [(str(path), row.place, problem) for problem in problems]
        if not problems:
            written.append(WrittenDecision(row, decision))
    findings.problems += with_lines(faults)
    return written


def _filled(row: Row, column: str) -> str:
    cell = row.cells.get(column, "")
    return "" if cell.casefold() in EMPTY else cell


def _stands_for(column: str) -> str | None:
    """Return the column of SCOPE that this further column seems to be meant as, if any."""
    if column in [*SCOPE, MAP]:
        return None
    for meant, names in STANDS_FOR.items():
        if column in names.split():
            return meant
    first_word = re.split(r"[\W_]", column)[0]
    forms = [column, first_word] if first_word in ("onset", "duration") else [column]
    close = (match for name in forms for match in get_close_matches(name, SCOPE, cutoff=0.8))
    return next((meant for meant in close if meant != "subject"), None)


def _ignored_cell_problem(column: str, meant: str) -> Problem:
    wanted = "'onset' and 'duration', in seconds of the file" if meant == "onset" else f"'{meant}'"
    return Problem(
        f"column_not_read: {column}",
        f"the column '{column}' is not read, so the row would decide on more than it says.",
        f"Say it under {wanted}. If it is only a note, give the column another name.",
    )


def _action_problems(row: Row) -> Iterator[Problem]:
    action = row.cells["action"]
    if action.casefold() not in (DROP, KEEP):
        cause = f"the action is '{action}'." if action else "the action is empty."
        yield Problem(f"unknown_action: {action}", cause, f"It must be {DROP} or {KEEP}.")
    if not row.cells["reason"]:
        yield Problem("no_reason", "the reason is empty.", "Say why, since the results cite it.")


def _scope_problems(cells: dict[str, str], row: Row) -> Iterator[Problem]:
    """Yield what keeps the filled cells from naming exactly one thing."""
    is_span = bool(cells["onset"] or cells["duration"])
    parts = {"a channel": cells["channel"], "a span": is_span, "a component": cells["component"]}
    named = [part for part, is_named in parts.items() if is_named]
    if len(named) > 1:
        yield Problem(
            f"several_scopes: {named}",
            f"the row names {' and '.join(named)}, but can be about only one.",
            "A channel or component is decided for a whole recording, and a span for all channels.",
        )
    if _filled(row, MAP) and not cells["component"]:
        cause = f"the row has a '{MAP}', but no component."
        yield Problem("map_without_component", cause, "Fill in its number, or delete the row.")
    if is_span and not (cells["path"] and cells["onset"] and cells["duration"]):
        yield Problem("incomplete_span", "a span needs a path, an onset and a duration.")
    elif not cells["path"] and not row.cells.get("subject"):  # a subject may be called NA
        fix = "Fill in 'subject' or 'path'."
        if cells["channel"]:
            fix += " To leave a channel out for everybody, list it in `exclude_channels`."
        yield Problem("no_scope", "the row names no subject and no path.", fix)


def _seconds(cell: str, column: str, problems: list[Problem]) -> float | None:
    if not cell:
        return None
    try:
        seconds = parse_number(cell)
        if seconds is None:
            raise ValueError("is not a number")
        if seconds < 0:
            raise ValueError("is negative")
        if seconds == 0 and column == "duration":
            raise ValueError("leaves the span empty")
    except ValueError as reason:
        cause = f"{column} '{cell}' {reason}."
        problems.append(Problem(f"bad_{column}: {reason}", cause, "Give it in seconds."))
        return None
    return seconds


def _component(cell: str, problems: list[Problem]) -> int | None:
    """Return a component's number from 3, 3.0 or MNE's name ICA003."""
    if match := re.fullmatch(r"(?:ica)?([0-9]{1,6})(?:[.,]0+)?", cell.casefold()):
        return int(match[1])
    if cell:
        cause = f"component '{cell}' is not a whole number from 0."
        problems.append(Problem("bad_component", cause, "Give each component a row."))
    return None
