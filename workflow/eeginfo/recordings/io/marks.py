"""A file's own annotations: their place among the samples, and those that mark a fault."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eeginfo.recordings.io.recording import Mark, Recording

# BrainVision puts a type before each name. ERPLAB marks a cut as -99, and EGI as epoc.
JOIN = re.compile(
    r"(\w+/)?(edge\b|edge_|boundary|new segment|bad.boundary|bad_acq_skip|-99(\.0)?$|epoc$|"
    r"dc.?correction|discontinu|recording.(paused|resumed|restarted|gap)|segment: rec start)",
    re.IGNORECASE,
)
BAD = re.compile(r"bad|comment/bad", re.IGNORECASE)
PULSE_SECONDS = 1.0


class Event(NamedTuple):
    """In seconds from the first sample. A point in time has the duration 0."""

    onset: float
    duration: float
    text: str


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


def joins_of(recording: Recording) -> list[int]:
    marked = [mark for mark in recording.marks if JOIN.match(mark.description)]
    joins = {*recording.joins, *(mark.first for mark in marked)}
    joins |= {trial.start for trial in recording.trials}
    # EEGLAB gives a boundary the duration of what was cut out; only a skip is still in the data.
    joins |= {mark.stop for mark in marked if mark.description.lower() == "bad_acq_skip"}
    # Recorders mark their own first sample, some of them counting from 1.
    return sorted(join for join in joins if 1 < join < recording.length)


def bad_marks(recording: Recording) -> list[Mark]:
    return [
        mark
        for mark in recording.marks
        if BAD.match(mark.description) and "boundary" not in mark.description.lower()
    ]
