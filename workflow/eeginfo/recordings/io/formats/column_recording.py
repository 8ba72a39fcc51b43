"""Build a Recording from a matrix of samples x columns."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from eeginfo.core.limits import CHANNELS_IN_FILE, check_limit
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.io.annotations import annotations_from_runs
from eeginfo.recordings.io.formats.column_roles import (
    MARKER_NAME,
    classify_columns,
    placeholder_rows,
)
from eeginfo.recordings.io.formats.columns import UNIT_SUFFIX, Columns
from eeginfo.recordings.io.formats.timestamps import find_clocks, sampling_rate
from eeginfo.recordings.io.formats.timing import counter_breaks
from eeginfo.recordings.io.labels import is_scalp_site, site_names
from eeginfo.recordings.io.recording import Annotation, Recording
from eeginfo.recordings.source import Source, microvolts_per

# The channel type for each column role that becomes a channel.
CHANNEL_TYPES = {"channel": "eeg", "marker": "stim", "auxiliary": "misc"}


def as_recording(columns: Columns, source: Source) -> Recording:
    """Turn signal columns into channels, and the others into a rate, gaps and annotations."""
    check_limit(columns.data.shape[1], CHANNELS_IN_FILE, "columns", "Check the file's separator.")
    roles = classify_columns(columns)
    kept = [i for i, role in enumerate(roles) if role in ("channel", "marker", "auxiliary")]
    if not kept:
        found = shorten([_describe_column(columns, *column) for column in enumerate(roles)])
        cause = f"no column holds a signal: {found}."
        raise InputError(Problem("no_signal_column", cause, "Save the samples as plain numbers."))
    zero_rows = placeholder_rows(columns, roles)
    if zero_rows[:1] == [0]:
        columns = _without_first_row(columns)
        zero_rows = [row - 1 for row in zero_rows[1:]]

    data = columns.data
    clocks = find_clocks(columns, roles)
    names = [columns.names[i] if columns.names else str(n) for n, i in enumerate(kept, start=1)]
    units = ["" if roles[i] == "marker" else _unit(columns, i, source) for i in kept]
    scales = np.array([microvolts_per(unit) or 1.0 for unit in units])
    recording = Recording(
        labels=[UNIT_SUFFIX.sub("", name) for name in names],
        channel_types=[
            columns.channel_types.get(index, CHANNEL_TYPES[roles[index]]) for index in kept
        ],
        sfreq=sampling_rate(columns, clocks, source),
        length=len(data),
        read=lambda chosen, first, stop: (
            data[first:stop, [kept[c] for c in chosen]].astype(float) * scales[list(chosen)]
        ),
        annotations=list(columns.annotations),
        units=dict(enumerate(units)),
        trials=columns.trials,
        trial_times=columns.trial_times,
        averaged=columns.averaged,
        boundaries=[*zero_rows, *(row + 1 for row in zero_rows)],
        notes=columns.notes + _column_notes(columns, roles),
    )
    if not recording.trial_times:
        _add_event_times(recording, columns, roles)
    if clocks:
        timing = clocks[0].timing
        recording.boundaries += [sample for sample, _ in timing.resumes]
        knots = [(sample, time / timing.step / recording.sfreq) for sample, time in timing.resumes]
        times = [0, *(time for _, time in knots)]
        recording.clock = knots if times == sorted(times) else []
    for index, role in enumerate(roles):
        if role == "counter":
            recording.boundaries += counter_breaks(np.asarray(data[:, index], dtype=float)) or []
        elif role == "trial" and not clocks:  # times tell better whether trials follow each other
            recording.boundaries += (np.flatnonzero(np.diff(data[:, index])) + 1).tolist()
        elif role in ("marker", "text") and columns.names:
            values = np.array(columns.words[index]) if index in columns.words else data[:, index]
            recording.annotations += annotations_from_runs(values, recording.sfreq)
    return recording


def _add_event_times(recording: Recording, columns: Columns, roles: list[str]) -> None:
    """Treat the data as epochs if the times run from below 0 through 0.

    Each step back in time starts a new trial. A single trial is taken for an average.
    """
    listed = [columns.data[:, index] for index, role in enumerate(roles) if role == "time"]
    times = next(iter(listed), None) if columns.times is None else columns.times
    if times is None or not times[0] < 0 <= times[-1] or not np.isfinite(times).all():
        return
    edges = [0, *(np.flatnonzero(np.diff(times) < 0) + 1).tolist(), len(times)]
    extent = times[edges[1] - 1] - times[0]
    if not extent > 0:
        return
    seconds_per_unit = (edges[1] - 1) / recording.sfreq / extent
    if extent != edges[1] - 1:  # unless the times count samples, their unit is a power of ten
        seconds_per_unit = 10.0 ** round(math.log10(seconds_per_unit))
    recording.trials = [range(*ends) for ends in pairwise(edges)]
    recording.trial_times = [float(times[first]) * seconds_per_unit for first in edges[:-1]]
    recording.averaged = [0] if len(edges) == 2 else []


def _without_first_row(columns: Columns) -> Columns:
    return replace(
        columns,
        data=columns.data[1:],
        words={index: words[1:] for index, words in columns.words.items()},
        times=None if columns.times is None else columns.times[1:],
        trials=[range(max(trial.start - 1, 0), trial.stop - 1) for trial in columns.trials],
        annotations=[
            Annotation(max(m.first - 1, 0), max(m.stop - 1, 0), m.description)
            for m in columns.annotations
        ],
        notes=[
            *columns.notes,
            Notice("row_left_out", "the first row holds only zeros, and is left out"),
        ],
    )


def _unit(columns: Columns, index: int, source: Source) -> str:
    """Return a column's unit: from the file's metadata, or its name, or else the sheet."""
    named = UNIT_SUFFIX.search(columns.names[index]) if columns.names else None
    return columns.units.get(index) or (named[1] if named else source.unit or "")


def _column_notes(columns: Columns, roles: list[str]) -> list[Notice]:
    """Note the columns that are left out, unless their names explain it."""
    empty = [index for index, words in columns.words.items() if not any(words)]
    others = [i for i, role in enumerate(roles) if role != "channel" and i not in empty]
    if columns.names:
        names = [columns.names[index] for index in empty]
        empty_names = [name for name in names if name and not MARKER_NAME.search(name)]
        sites = site_names(columns.names)
        others = [i for i in others if i in columns.words and is_scalp_site(sites[i])]
    else:  # empty cells at the end of each line move no channel's number
        last = max(index for index in range(len(roles)) if index not in empty)
        empty_names = [str(index + 1) for index in empty if index < last]
    fates = {
        "are empty, and are left out": empty_names,
        "are not taken for channels": [_describe_column(columns, i, roles[i]) for i in others],
    }
    return [
        Notice("columns_left_out", f"these columns {fate}: {shorten(names)}")
        for fate, names in fates.items()
        if names
    ]


def _describe_column(columns: Columns, index: int, role: str) -> str:
    """Name a column with its role, and with one of its cells if it holds text."""
    name = columns.names[index] if columns.names else ""
    texts = (cell for cell in columns.words.get(index, []) if cell.strip("0123456789+-.,"))
    example = f", such as '{text}'" if (text := next(texts, "")) else ""
    return f"{name or index + 1} ({role}{example})"
