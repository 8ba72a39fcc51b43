"""Events in seconds, from tables and from trigger channels, and their place in a recording."""

import math
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eeginfo.errors import InputError
from eeginfo.recordings.recording import Mark, Recording
from eeginfo.recordings.text import read_columns

EMPTY = ("", "n/a", "na", "nan")
# Each of these holds the sum of the other trigger lines.
SUMMED_LINES = ("STI101", "STI 014", "STI014")
PULSE_SECONDS = 1.0
BLOCK = 1_000_000


class Event(NamedTuple):
    """In seconds from the first sample. A point in time has the duration 0."""

    onset: float
    duration: float
    text: str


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


def marks_of(events: Iterable[Event], recording: Recording) -> list[Mark]:
    """Events outside the recording are dropped."""
    at, length = recording.sample_at, recording.length
    marks = [Mark(at(onset), at(onset + duration), text) for onset, duration, text in events]
    return [
        Mark(max(mark.first, 0), min(mark.stop, length), mark.description)
        for mark in marks
        if mark.stop >= 0 and mark.first <= length
    ]


def run_marks(values: NDArray[Any], sfreq: float) -> list[Mark]:
    """A run of one value is an annotation. A single sample or a pulse is a point in time."""
    if values.dtype.kind == "f":
        values = np.nan_to_num(values, nan=np.inf)  # so that empty cells form runs
    firsts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    if len(firsts) > len(values) / 10:
        return []  # a clock, a comment or a voltage, not markers
    runs = defaultdict(list)
    for first, stop in zip(firsts.tolist(), [*firsts[1:].tolist(), len(values)], strict=True):
        value = values[first]
        runs[str(value) if isinstance(value, str) else f"{value:.10g}"].append((first, stop))
    # Pulses leave a resting level. Without one, short runs are short states.
    rests = any(sum(b - a for a, b in spans) > len(values) / 2 for spans in runs.values())
    marks = []
    for text, spans in runs.items():
        pulses = rests and all(stop - first < PULSE_SECONDS * sfreq for first, stop in spans)
        if text not in ("", "nan", "inf"):
            marks += [Mark(a, a if pulses or b - a == 1 else b, text) for a, b in spans]
    return marks


def trigger_events(recording: Recording) -> list[Event]:
    """The codes on the trigger channels; as label/code where there are several channels."""
    lines = [index for index, kind in enumerate(recording.kinds) if kind == "stim"]
    lines = [index for index in lines if recording.labels[index] in SUMMED_LINES][:1] or lines
    events = []
    for index in lines:
        own = recording.narrow([index]) if recording.narrow else recording
        prefix = f"{recording.labels[index]}/" if len(lines) > 1 else ""
        blocks = [(first, min(first + BLOCK, own.length)) for first in range(0, own.length, BLOCK)]
        codes = np.concatenate([own.read([index], *block)[:, 0] for block in blocks])
        events += [
            Event(own.time_of(m.first), (m.stop - m.first) / own.sfreq, prefix + m.description)
            for m in run_marks(codes.round(3) + 0.0, own.sfreq)  # adding 0 turns -0 into 0
            if m.description != "0"
        ]
    return events
