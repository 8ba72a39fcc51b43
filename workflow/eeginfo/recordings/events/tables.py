"""Events in a table or a list: the events.tsv of BIDS, and hypnograms as scorers save them."""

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
from eeginfo.recordings.events.stages import stage_of
from eeginfo.recordings.io.marks import Event

EMPTY = ("", "n/a", "na", "nan")
# The names that each column goes by, the surest first. A unit may follow, as in "onset (ms)".
TIMES = {
    "onset": ["onset", "onset_time", "start", "start_time", "begin", "time"],
    "duration": ["duration", "dur", "length"],
    "end": ["end", "end_time", "stop", "stop_time"],
}
TIME_COLUMN = re.compile(r"(\w+?)(?:_?[\[(]?(?<![a-z])(s|secs?|seconds|ms|min)[\])]?)?")
SECONDS_PER = {"ms": 1e-3, "min": 60}
TYPES = ["trial_type", "stim_type"]
STAGE_COLUMN = re.compile(r"(sleep_?)?stages?(_\w+)?|hypno(gram)?")
STAGE_CODE = re.compile(r"-?\d(\.0+)?")
NAMES = ["description", "annotation", "label", "event", "event_type", "type", "name", "marker"]
# In seconds: the pages that are scored, and the steps at which programs save a hypnogram.
PAGES, STEPS = (30, 20), (15, 10, 5, 4, 2, 1)


@dataclass(frozen=True)
class Listed:
    """With an `origin`, the onsets count from that time and not from the recording's start."""

    events: list[Event]
    origin: datetime | None = None
    notes: list[Notice] = field(default_factory=list)


def read_events_table(path: Path, seconds: float, code_page: str | None = None) -> Listed:
    """`seconds` is the recording's length, which tells the page of a table without times."""
    if (stages := _bare_stages(path, code_page)) is not None:
        return Listed(_as_pages(path, [[stage] for stage in stages], seconds))
    sheet = read_sheet(path, [], code_page, is_known=_is_known)
    if sheet.problems:
        raise InputError(sheet.problems)
    times = {role: _time_column(sheet.columns, names) for role, names in TIMES.items()}
    texts = list(_texts(sheet.rows, sheet.columns))
    has_stages = any(map(STAGE_COLUMN.fullmatch, sheet.columns))
    if not (onset := times["onset"]):
        if not has_stages:
            raise InputError(
                Problem(
                    "no_onset_column",
                    f"there is no column 'onset'. The header has: {', '.join(sheet.columns)}.",
                    place=str(path),
                )
            )
        _check_no_page_lacks(path, sheet.rows)
        return Listed(_as_pages(path, texts, seconds), notes=sheet.warnings)

    timed = [(row, own) for row, own in zip(sheet.rows, texts, strict=True) if _cell(row, onset)]
    if len(timed) < len(sheet.rows):
        cause = "rows of its events without an onset are left out"
        sheet.warnings.append(Notice("events_untimed", cause))
    origin = _date(timed[0][0].cells[onset]) if timed else None
    events = []
    for row, own in timed:
        first, duration = _seconds(path, row, onset, origin), 0.0
        if _cell(row, times["duration"]):
            duration = _seconds(path, row, times["duration"])
        elif _cell(row, times["end"]):
            duration = _seconds(path, row, times["end"], origin) - first
        if duration < 0:
            raise InputError(
                Problem(
                    "negative_duration",
                    "the event ends before its onset.",
                    "Correct it.",
                    place=f"{path}, {row.place}",
                )
            )
        events += [Event(first, duration, text) for text in own]
    return Listed(_with_codes_ended(events, has_stages), origin, sheet.warnings)


def _bare_stages(path: Path, code_page: str | None) -> list[str] | None:
    """None unless the file is a list of stages or their codes, one on each line."""
    stages = []
    for _, cells in read_lines(path, code_page):
        if cells[0].startswith(("#", "*")):
            continue
        if any(cells[1:]) or not (stage_of(cells[0]) or STAGE_CODE.fullmatch(cells[0])):
            return None
        stages.append(cells[0])
    return stages


def _as_pages(path: Path, texts: Sequence[list[str]], seconds: float) -> list[Event]:
    for page in (*PAGES, *STEPS):
        if abs(len(texts) * page - seconds) <= page or not texts:
            return [Event(n * page, page, text) for n, own in enumerate(texts) for text in own]
    raise InputError(
        Problem(
            "stages_misfit",
            f"its {len(texts)} stages do not fill the recording's {seconds:g} s as pages of "
            f"{PAGES[0]} s or {PAGES[1]} s.",
            "Check that it is this recording's, or add a column 'onset'.",
            place=str(path),
        )
    )


def _check_no_page_lacks(path: Path, rows: Sequence[Row]) -> None:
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


def _with_codes_ended(events: list[Event], has_stages: bool) -> list[Event]:
    """Stages that are given by their numbers end at the next one too."""
    onsets = sorted({event.onset for event in events})
    steps = [b - a for a, b in pairwise(onsets)]
    are_codes = len(steps) > 2 and all(STAGE_CODE.fullmatch(e.text) for e in events)
    page = next((page for page in PAGES if steps and not any(s % page for s in steps)), 0)
    if any(event.duration for event in events) or not (has_stages or (are_codes and page)):
        return events
    if all(stage_of(event.text) for event in events):
        return events
    is_paged = page and set(steps) == {page}
    lasts = dict(zip(onsets, [*steps, page if is_paged else math.inf], strict=True))
    return [event._replace(duration=lasts[event.onset]) for event in events]


def _texts(rows: Sequence[Row], columns: Sequence[str]) -> Iterator[list[str]]:
    """Each row's names. A type that has several values is given a second time, as type/value."""
    stages = list(filter(STAGE_COLUMN.fullmatch, columns))
    kinds = [next(filter(None, (_cell(row, name) for name in TYPES)), "") for row in rows]
    values = defaultdict(set)
    for row, kind in zip(rows, kinds, strict=True):
        values[kind].add(_cell(row, "value"))
    for row, kind in zip(rows, kinds, strict=True):
        value, others = _cell(row, "value"), [_cell(row, name) for name in NAMES]
        texts = [kind, *filter(stage_of, others)] if kind else [value, *others]
        if kind and value and len(values[kind]) > 1:
            texts.append(f"{kind}/{value}")
        yield list(dict.fromkeys(filter(None, texts + [_cell(row, name) for name in stages])))


def _is_known(column: str) -> bool:
    is_time = any(_time_column([column], names) for names in TIMES.values())
    return is_time or column in (*TYPES, *NAMES, "value") or bool(STAGE_COLUMN.fullmatch(column))


def _time_column(columns: Sequence[str], names: Sequence[str]) -> str:
    bare = {found[1]: column for column in columns if (found := TIME_COLUMN.fullmatch(column))}
    return next((bare[name] for name in names if name in bare), "")


def _cell(row: Row, column: str) -> str:
    cell = row.cells.get(column, "") if column else ""
    return "" if cell.casefold() in EMPTY else cell


def _date(cell: str) -> datetime | None:
    try:
        date = datetime.fromisoformat(cell) if ":" in cell else None
    except ValueError:
        return None
    return date and date.replace(tzinfo=date.tzinfo or UTC)


def _seconds(path: Path, row: Row, column: str, origin: datetime | None = None) -> float:
    cell, reason = row.cells[column], "is no time in seconds"
    if origin and (date := _date(cell)):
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
