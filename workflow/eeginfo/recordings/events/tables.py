"""Tables of events, such as the events.tsv of BIDS."""

import math
from collections import defaultdict
from pathlib import Path

from eeginfo.core.text import read_columns
from eeginfo.errors import InputError
from eeginfo.recordings.reading.marks import Event

EMPTY = ("", "n/a", "na", "nan")


def read_events_table(path: Path) -> list[Event]:
    """A BIDS events.tsv. The text is the `trial_type`, or else the `value`.

    A type that has several values is given a second time, as type/value.
    """
    rows = [row for row in read_columns(path, "onset") if row["onset"].lower() not in EMPTY]
    named = [
        (row, _cell(row, "trial_type") or _cell(row, "stim_type"), _cell(row, "value"))
        for row in rows
    ]
    values = defaultdict(set)
    for _, kind, value in named:
        values[kind].add(value)
    events = []
    for row, kind, value in named:
        times = _seconds(path, row, "onset"), _seconds(path, row, "duration")
        if kind or value:
            events.append(Event(*times, kind or value))
        if kind and value and len(values[kind]) > 1:
            events.append(Event(*times, f"{kind}/{value}"))
    return events


def _cell(row: dict[str, str], column: str) -> str:
    return "" if row.get(column, "").lower() in EMPTY else row[column]


def _seconds(path: Path, row: dict[str, str], column: str) -> float:
    try:
        seconds = float(_cell(row, column).replace(",", ".").replace("−", "-") or 0)
    except ValueError:
        seconds = math.nan
    if not math.isfinite(seconds) or (seconds < 0 and column == "duration"):
        raise InputError(f"{path}: the {column} '{row[column]}' is no time in seconds. Correct it.")
    return seconds
