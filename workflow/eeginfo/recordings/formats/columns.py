"""From a matrix of samples x columns to a recording: which columns are channels, and the rate."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.channels import NOT_EEG
from eeginfo.recordings.formats.timing import Timing, counter_breaks, timing_of
from eeginfo.recordings.limits import CHANNELS_IN_FILE, check_limit
from eeginfo.recordings.recording import Mark, Recording
from eeginfo.recordings.source import MICROVOLTS_PER_UNIT, Source

TIME_NAME = re.compile(r"(time ?stamps?|times?|zeit|t|sec(ond)?s?|ms|latency)(\W.*|_.*)?", re.I)
MILLISECONDS = re.compile(r"(^|[\W_])(ms|msec|milliseconds?)($|\W)", re.I)
MARKER_NAME = re.compile(r"marker|event|trig|stim|annot|^class|^label|^condition", re.I)
UNIT_SUFFIX = re.compile(r"\s*[(\[]\s*([µμumn]?V)\s*[)\]]$", re.I)
# Nameless columns are judged by this many samples, so that a long record is not read whole.
PROBE = 20_000
MARKER_LEVELS = 8
# A device's clock and its nominal rate differ by less than this.
CLOCK_TOLERANCE = 0.02


@dataclass
class Columns:
    """`words` holds the columns that are text, by number; `data` has NaN there."""

    data: Floats
    names: list[str] | None = None
    header_rate: float | None = None
    channel_count: int | None = None
    words: dict[int, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def samples_first(data: Floats, names: Sequence[str] | None) -> Floats:
    """Time runs along the axis that the names do not count, or else along the far longer one."""
    rows, columns = data.shape
    if names and rows != columns and len(names) in data.shape:
        return data if len(names) == columns else data.T
    if names and len(names) not in data.shape:
        raise InputError(f"it has {len(names)} channel names for a {rows} x {columns} array.")
    if max(rows, columns) < 2 * min(rows, columns):
        raise InputError(
            f"the {rows} x {columns} array is too near square to tell samples from channels. "
            "Save a longer record, or add channel names."
        )
    return data if rows > columns else data.T


def as_recording(columns: Columns, source: Source) -> Recording:
    data, notes = columns.data, list(columns.notes)
    check_limit(data.shape[1], CHANNELS_IN_FILE, "columns", "Check the file's separator.")
    roles = [_role(columns, index) for index in range(data.shape[1])]
    kept = [index for index, role in enumerate(roles) if role in ("channel", "marker")]
    # What follows the stated number of channels is accelerometers and the like.
    for index in [i for i in kept if roles[i] == "channel"][columns.channel_count or len(kept) :]:
        roles[index] = "auxiliary"
    if not kept:
        raise InputError("no column holds a signal. Check the file's separator and decimal mark.")

    names = [columns.names[i] if columns.names else str(n) for n, i in enumerate(kept, start=1)]
    units = [UNIT_SUFFIX.search(name) for name in names]
    scales = np.array(
        [
            MICROVOLTS_PER_UNIT[(unit[1] if unit else source.unit or "uV").casefold()]
            for unit in units
        ]
    )
    if not columns.names:
        others = [f"{i + 1} ({role})" for i, role in enumerate(roles) if role != "channel"]
        if others:
            notes.append(f"these columns are not taken for channels: {shorten(others)}")
    elif empty := [
        columns.names[i]
        for i, words in columns.words.items()
        if columns.names[i] and not any(words)
    ]:
        notes.append(f"these columns are empty, and are left out: {shorten(empty)}")

    timings = _timings(columns, roles)
    recording = Recording(
        labels=[UNIT_SUFFIX.sub("", name) for name in names],
        kinds=["eeg" if roles[index] == "channel" else "stim" for index in kept],
        sfreq=_rate(columns, timings, source),
        length=len(data),
        read=lambda chosen, first, stop: (
            data[first:stop, [kept[c] for c in chosen]].astype(float) * scales[list(chosen)]
        ),
        notes=notes,
    )
    for timing, _ in timings[:1]:
        recording.joins += [sample for sample, _ in timing.resumes]
        clock = [(sample, time / timing.step / recording.sfreq) for sample, time in timing.resumes]
        times = [0, *(time for _, time in clock)]
        recording.clock = clock if times == sorted(times) else []
    for index, role in enumerate(roles):
        if role == "counter":
            recording.joins += counter_breaks(data[:, index]) or []
        elif role in ("marker", "text") and columns.names:
            recording.marks += _marks(columns, index)
    return recording


def _role(columns: Columns, index: int) -> str:
    name = columns.names[index].strip() if columns.names else ""
    probe = np.asarray(columns.data[:PROBE, index], dtype=float)
    if index in columns.words or (not name and np.isnan(probe).all()):
        return "text"
    if TIME_NAME.fullmatch(name):
        return "time"
    if MARKER_NAME.search(name):
        return "marker"
    if counter_breaks(probe) is not None:
        return "counter"
    # No brain signal only ever rises.
    steps = np.diff(probe)
    if (steps >= 0).mean() > 0.999 and (steps > 0).sum() > max(MARKER_LEVELS, len(steps) / 100):
        return "time"
    few_levels = 1 < len(np.unique(probe)) <= MARKER_LEVELS and (probe == np.round(probe)).all()
    return "marker" if not name and few_levels and (steps == 0).mean() > 0.9 else "channel"


def _timings(columns: Columns, roles: list[str]) -> list[tuple[Timing, float]]:
    """Each usable time column, with its seconds per unit."""
    timings = []
    for index in [index for index, role in enumerate(roles) if role == "time"]:
        if timing := timing_of(np.asarray(columns.data[:, index], dtype=float)):
            in_ms = columns.names and MILLISECONDS.search(columns.names[index])
            timings.append((timing, 1e-3 if in_ms else 1.0))
    return timings


def _rate(columns: Columns, timings: list[tuple[Timing, float]], source: Source) -> float:
    measured = next(filter(None, (timing.rate(unit) for timing, unit in timings)), None)
    stated = columns.header_rate or source.sfreq
    if stated and measured and not math.isclose(stated, measured, rel_tol=CLOCK_TOLERANCE):
        origin = "its header" if columns.header_rate else "the sheet"
        raise InputError(
            f"{origin} gives {stated:g} Hz, but its time column runs at {measured:g} Hz. Correct "
            "the one that is wrong."
        )
    if rate := stated or measured:
        return float(rate)
    raise InputError(
        "the sampling rate is unknown: the file states none, and has no steady time column in "
        "seconds. Give it in the sheet's `sfreq` column."
    )


def _marks(columns: Columns, index: int) -> list[Mark]:
    """A run of one value is an annotation; a single sample is a point in time."""
    values = np.array(columns.words[index]) if index in columns.words else columns.data[:, index]
    values = values if index in columns.words else np.char.mod("%g", values)
    firsts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    if len(firsts) > len(values) / 10:
        return []  # a clock or a comment, not markers
    return [
        Mark(int(first), int(stop if stop - first > 1 else first), str(values[first]))
        for first, stop in zip(firsts, [*firsts[1:], len(values)], strict=True)
        if values[first] not in ("", "nan")
    ]


def other_columns(data: Floats, names: list[str]) -> list[str]:
    """The names of the columns that are no brain channels."""
    columns = Columns(data, names)
    return [n for i, n in enumerate(names) if _role(columns, i) != "channel" or NOT_EEG.search(n)]
