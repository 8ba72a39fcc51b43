"""Read events from text: BIDS events.tsv, other event tables, and hypnograms."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

from eeginfo.core.notices import Notice
from eeginfo.core.sheet import Row, parse_number, read_lines, read_sheet
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.events.sleep_stages import PAGE_SECONDS, stage_of
from eeginfo.recordings.io.annotations import Event

EMPTY = ("", "n/a", "na", "nan")
# Accepted names of each time column, in order of preference. A unit may follow: "onset (ms)".
TIME_NAMES = {
    "onset": ["onset", "onset_time", "start", "start_time", "begin", "time"],
    "duration": ["duration", "dur", "length"],
    "end": ["end", "end_time", "stop", "stop_time"],
}
TIME_COLUMN = re.compile(r"(\w+?)(?:_?[\[(]?(?<![a-z])(s|secs?|seconds|ms|min)[\])]?)?")
SECONDS_PER = {"ms": 1e-3, "min": 60}
TYPE_COLUMNS = ["trial_type", "stim_type"]
STAGE_COLUMN = re.compile(r"(sleep_?)?stages?(_\w+)?|hypno(gram)?")
STAGE_CODE = re.compile(r"-?\d(\.0+)?")
DESCRIPTION_COLUMNS = [
    "description",
    "annotation",
    "label",
    "event",
    "event_type",
    "type",
    "name",
    "marker",
]
# The steps, finer than a page, at which some programs save a hypnogram.
STEP_SECONDS = (15, 10, 5, 4, 2, 1)


@dataclass(frozen=True)
class EventTable:
    """The events of a file. Onsets count from `origin` if given, or from the recording's start.

    A row gives an event for each of its names. `aliases` has the indices of all but its main one.
    """

    events: list[Event]
    origin: datetime | None = None
    notes: list[Notice] = field(default_factory=list)
    aliases: set[int] = field(default_factory=set)


def read_events_table(path: Path, seconds: float, code_page: str | None = None) -> EventTable:
    """Read an event table or a hypnogram.

    `seconds` is the recording's duration, which gives the page length of a table without onsets.
    """
    if (stages := _read_stage_list(path, code_page)) is not None:
        return EventTable(_as_pages(path, [[stage] for stage in stages], seconds))
    sheet = read_sheet(path, [], code_page, is_known=_is_known)
    if sheet.problems:
        raise InputError(sheet.problems)
    times = {role: _time_column(sheet.columns, names) for role, names in TIME_NAMES.items()}
    texts = list(_descriptions(sheet.rows, sheet.columns))
    has_stages = any(map(STAGE_COLUMN.fullmatch, sheet.columns))
    onset = times["onset"]
    if not onset:
        if not has_stages:
            raise InputError(
                Problem(
                    "no_onset_column",
                    f"there is no column 'onset'. The header has: {', '.join(sheet.columns)}.",
                    place=str(path),
                )
            )
        _check_consecutive_pages(path, sheet.rows)
        return EventTable(_as_pages(path, texts, seconds), notes=sheet.warnings)

    timed = [
        (row, row_texts)
        for row, row_texts in zip(sheet.rows, texts, strict=True)
        if _cell(row, onset)
    ]
    if len(timed) < len(sheet.rows):
        cause = "rows of its events without an onset are left out"
        sheet.warnings.append(Notice("events_untimed", cause))
    if not all(row_texts for _, row_texts in timed):
        cause = "rows of its events without a name are left out"
        sheet.warnings.append(Notice("events_unnamed", cause))
    origin = _parse_date(timed[0][0].cells[onset]) if timed else None
    events: list[Event] = []
    aliases: set[int] = set()
    for row, row_texts in timed:
        first = _parse_seconds(path, row, onset, origin)
        duration = 0.0
        if _cell(row, times["duration"]):
            duration = _parse_seconds(path, row, times["duration"])
        elif _cell(row, times["end"]):
            duration = _parse_seconds(path, row, times["end"], origin) - first
        if duration < 0:
            raise InputError(
                Problem(
                    "negative_duration",
                    "the event ends before its onset.",
                    "Correct it.",
                    place=f"{path}, {row.place}",
                )
            )
        for text in row_texts:
            if text != _main_name(row_texts):
                aliases.add(len(events))
            events.append(Event(first, duration, text))
    return EventTable(_add_stage_durations(events, has_stages), origin, sheet.warnings, aliases)


def _main_name(texts: Sequence[str]) -> str:
    """Return a row's "type/value" if it has one, as MNE-BIDS does, or else its first name."""
    return next((text for text in texts if text.startswith(f"{texts[0]}/")), texts[0])


def _read_stage_list(path: Path, code_page: str | None) -> list[str] | None:
    """Return the lines of a file that only lists one stage or stage code per line, or None."""
    stages = []
    for _, cells in read_lines(path, code_page):
        if cells[0].startswith(("#", "*")):
            continue
        if any(cells[1:]) or not (stage_of(cells[0]) or STAGE_CODE.fullmatch(cells[0])):
            return None
        stages.append(cells[0])
    return stages


def _as_pages(path: Path, texts: Sequence[list[str]], seconds: float) -> list[Event]:
    """Make each row one page, of the first usual length at which the rows fill the recording."""
    for page in (*PAGE_SECONDS, *STEP_SECONDS):
        if abs(len(texts) * page - seconds) <= page or not texts:
            return [Event(n * page, page, text) for n, row in enumerate(texts) for text in row]
    raise InputError(
        Problem(
            "stages_misfit",
            f"its {len(texts)} stages do not fill the recording's {seconds:g} s as pages of "
            f"{PAGE_SECONDS[0]} s or {PAGE_SECONDS[1]} s.",
            "Check that it is this recording's, or add a column 'onset'.",
            place=str(path),
        )
    )


def _check_consecutive_pages(path: Path, rows: Sequence[Row]) -> None:
    """Raise if the numbers in an `epoch` or `page` column are not consecutive."""
    numbers = [(row, _cell(row, "epoch") or _cell(row, "page")) for row in rows]
    for (_, before), (row, after) in pairwise(numbers):
        if before.isdecimal() and after.isdecimal() and int(after) != int(before) + 1:
            raise InputError(
                Problem(
                    "page_missing",
                    f"page {after} follows page {before}.",
                    "List every page in order, or add a column 'onset'.",
                    place=f"{path}, {row.place}",
                )
            )


def _add_stage_durations(events: list[Event], has_stages: bool) -> list[Event]:
    """Make numeric stage codes without durations last until the next onset.

    Named stages are left alone, since `stage_ends` finds their ends.
    """
    onsets = sorted({event.onset for event in events})
    steps = [b - a for a, b in pairwise(onsets)]
    are_codes = len(steps) > 2 and all(STAGE_CODE.fullmatch(event.text) for event in events)
    page = next(
        (page for page in PAGE_SECONDS if steps and not any(step % page for step in steps)), 0
    )
    if any(event.duration for event in events) or not (has_stages or (are_codes and page)):
        return events
    if all(stage_of(event.text) for event in events):
        return events
    is_paged = page and set(steps) == {page}
    durations = dict(zip(onsets, [*steps, page if is_paged else math.inf], strict=True))
    return [event._replace(duration=durations[event.onset]) for event in events]


def _descriptions(rows: Sequence[Row], columns: Sequence[str]) -> Iterator[list[str]]:
    """Yield each row's descriptions. A trial type with several values also gives "type/value"."""
    stages = list(filter(STAGE_COLUMN.fullmatch, columns))
    trial_types = [
        next(filter(None, (_cell(row, name) for name in TYPE_COLUMNS)), "") for row in rows
    ]
    values = defaultdict(set)
    for row, trial_type in zip(rows, trial_types, strict=True):
        values[trial_type].add(_cell(row, "value"))
    for row, trial_type in zip(rows, trial_types, strict=True):
        value = _cell(row, "value")
        others = [_cell(row, name) for name in DESCRIPTION_COLUMNS]
        texts = [trial_type, *filter(stage_of, others)] if trial_type else [value, *others]
        if trial_type and value and len(values[trial_type]) > 1:
            texts.append(f"{trial_type}/{value}")
        yield list(dict.fromkeys(filter(None, texts + [_cell(row, name) for name in stages])))


def _is_known(column: str) -> bool:
    is_time = any(_time_column([column], names) for names in TIME_NAMES.values())
    return (
        is_time
        or column in (*TYPE_COLUMNS, *DESCRIPTION_COLUMNS, "value")
        or bool(STAGE_COLUMN.fullmatch(column))
    )


def _time_column(columns: Sequence[str], names: Sequence[str]) -> str:
    """Return the column with the first of these names, ignoring a unit after it, or ""."""
    bare = {match[1]: column for column in columns if (match := TIME_COLUMN.fullmatch(column))}
    return next((bare[name] for name in names if name in bare), "")


def _cell(row: Row, column: str) -> str:
    cell = row.cells.get(column, "") if column else ""
    return "" if cell.casefold() in EMPTY else cell


def _parse_date(cell: str) -> datetime | None:
    """Parse an ISO date with a time of day, as UTC unless it has a zone. Otherwise return None."""
    try:
        date = datetime.fromisoformat(cell) if ":" in cell else None
    except ValueError:
        return None
    return date and date.replace(tzinfo=date.tzinfo or UTC)


def _parse_seconds(path: Path, row: Row, column: str, origin: datetime | None = None) -> float:
    """Parse a cell as seconds: a number in the column's unit, or a date counted from `origin`."""
    cell = row.cells[column]
    reason = "is no time in seconds"
    if origin and (date := _parse_date(cell)):
        return (date - origin).total_seconds()
    try:
        if not origin and (number := parse_number(cell)) is not None:
            unit = TIME_COLUMN.fullmatch(column)
            return number * SECONDS_PER.get(unit[2] if unit else "", 1)
    except ValueError as error:
        reason += f": it {error}"
    raise InputError(
        Problem(
            "bad_event_time",
            f"the {column} '{cell}' {reason}.",
            "Correct it.",
            place=f"{path}, {row.place}",
        )
    )
