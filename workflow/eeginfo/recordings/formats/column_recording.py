"""From a matrix of samples x columns to a recording."""

from dataclasses import replace

import numpy as np

from eeginfo.errors import InputError, shorten
from eeginfo.recordings.events import run_marks
from eeginfo.recordings.formats.column_clocks import clocks_of, rate_of
from eeginfo.recordings.formats.column_roles import MARKER_NAME, dead_rows, roles_of
from eeginfo.recordings.formats.columns import UNIT_SUFFIX, Columns
from eeginfo.recordings.formats.timing import counter_breaks
from eeginfo.recordings.limits import CHANNELS_IN_FILE, check_limit
from eeginfo.recordings.recording import Mark, Recording
from eeginfo.recordings.source import Source, microvolts_per

KINDS = {"channel": "eeg", "marker": "stim", "auxiliary": "misc"}


def as_recording(columns: Columns, source: Source) -> Recording:
    check_limit(columns.data.shape[1], CHANNELS_IN_FILE, "columns", "Check the file's separator.")
    roles = roles_of(columns)
    kept = [i for i, role in enumerate(roles) if role in ("channel", "marker", "auxiliary")]
    if not kept:
        raise InputError("no column holds a signal. Check the file's separator and decimal mark.")
    dead = dead_rows(columns, roles)
    if dead[:1] == [0]:
        columns, dead = _without_first_row(columns), [row - 1 for row in dead[1:]]

    data, clocks = columns.data, clocks_of(columns, roles)
    names = [columns.names[i] if columns.names else str(n) for n, i in enumerate(kept, start=1)]
    scales = np.array([_scale(columns, index, roles[index], source) for index in kept])
    recording = Recording(
        labels=[UNIT_SUFFIX.sub("", name) for name in names],
        kinds=[columns.kinds.get(index, KINDS[roles[index]]) for index in kept],
        sfreq=rate_of(columns, clocks, source),
        length=len(data),
        read=lambda chosen, first, stop: (
            data[first:stop, [kept[c] for c in chosen]].astype(float) * scales[list(chosen)]
        ),
        marks=list(columns.marks),
        joins=[*columns.joins, *dead, *(row + 1 for row in dead)],
        notes=columns.notes + _column_notes(columns, roles),
    )
    for timing in [clock.timing for clock in clocks[:1]]:
        recording.joins += [sample for sample, _ in timing.resumes]
        knots = [(sample, time / timing.step / recording.sfreq) for sample, time in timing.resumes]
        times = [0, *(time for _, time in knots)]
        recording.clock = knots if times == sorted(times) else []
    for index, role in enumerate(roles):
        if role == "counter":
            recording.joins += counter_breaks(np.asarray(data[:, index], dtype=float)) or []
        elif role == "trial" and not clocks:  # times tell better whether trials follow each other
            recording.joins += (np.flatnonzero(np.diff(data[:, index])) + 1).tolist()
        elif role in ("marker", "text") and columns.names:
            values = np.array(columns.words[index]) if index in columns.words else data[:, index]
            recording.marks += run_marks(values, recording.sfreq)
    return recording


def _without_first_row(columns: Columns) -> Columns:
    return replace(
        columns,
        data=columns.data[1:],
        words={index: words[1:] for index, words in columns.words.items()},
        times=None if columns.times is None else columns.times[1:],
        joins=[join - 1 for join in columns.joins],
        marks=[Mark(max(m.first - 1, 0), max(m.stop - 1, 0), m.description) for m in columns.marks],
        notes=[*columns.notes, "the first row holds only zeros, and is left out"],
    )


def _scale(columns: Columns, index: int, role: str, source: Source) -> float:
    if role == "marker":
        return 1.0
    named = UNIT_SUFFIX.search(columns.names[index]) if columns.names else None
    return (
        columns.scales.get(index) or microvolts_per(named[1] if named else source.unit or "") or 1
    )


def _column_notes(columns: Columns, roles: list[str]) -> list[str]:
    if not columns.names:
        others = [f"{i + 1} ({role})" for i, role in enumerate(roles) if role != "channel"]
        return [f"these columns are not taken for channels: {shorten(others)}"] if others else []
    empty = [columns.names[index] for index, words in columns.words.items() if not any(words)]
    empty = [name for name in empty if name and not MARKER_NAME.search(name)]
    return [f"these columns are empty, and are left out: {shorten(empty)}"] if empty else []
