"""MATLAB files: a plain matrix, or a FieldTrip or EEGLAB structure, however deep it lies."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.limits import VALUES, check_limit
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.formats.array_files import as_matrix
from eeginfo.recordings.io.formats.columns import Columns, samples_first
from eeginfo.recordings.io.formats.isolation import isolated
from eeginfo.recordings.io.formats.matlab_structs import (
    MIN_SAMPLES,
    Candidate,
    Struct,
    as_struct,
    candidates_in,
    choose,
    is_eeglab,
    is_fieldtrip,
    is_numeric,
    nearest,
    single,
)
from eeginfo.recordings.io.formats.timing import PLAUSIBLE_HZ
from eeginfo.recordings.io.recording import Mark

RATE_NAME = re.compile(r"fs|sr|srate|sfreq|fsample|sampl(e|ing)_?(rate|freq(uency)?)", re.I)
LABEL_NAME = re.compile(r"(ch(an(nel)?)?_?)?(labels?|names?)|channels|electrodes|clab", re.I)
TIME_NAME = re.compile(r"t|times?|time_?stamps?", re.I)
TOO_LARGE = "Convert the file to EDF, FIF or .npy, which are read in part."


def read_mat(path: Path, variable: str | None) -> Columns:
    import pymatreader  # slow to import

    return isolated(_read, pymatreader.read_mat, path, variable)


def _read(load: Callable[[Path], Struct], path: Path, variable: str | None) -> Columns:
    check_limit(_claimed_values(path), VALUES, "values", TOO_LARGE)
    content = load(path)
    found = list(candidates_in(content, "", [], aside=False)) or _lone_channel(content)
    chosen = choose(found, variable)
    own, notes = chosen.scopes[0], []

    lists = nearest(chosen, LABEL_NAME, _as_names)
    shape = np.shape(chosen.value[0] if isinstance(chosen.value, list) else chosen.value)
    lists = [names for names in lists if len(names) in shape] or lists[:1]
    if len(lists) > 1:
        cause = "several lists could name its channels, so they are numbered"
        notes.append(Notice("channels_numbered", cause, "keep one list"))
    names = list(lists[0]) if len(lists) == 1 else None

    trials = _trials(chosen, names)
    columns = Columns(np.vstack(trials) if len(trials) > 1 else trials[0], names, notes=notes)
    edges = np.cumsum([0, *map(len, trials)]).tolist()
    columns.trials = [range(*ends) for ends in pairwise(edges)] if len(trials) > 1 else []
    columns.marks = _fieldtrip_marks(own, edges) + _eeglab_marks(own, edges)

    rates = nearest(chosen, RATE_NAME, _as_positive)
    columns.header_rate = rates[0] if len(rates) == 1 else None
    if len(rates) > 1:
        columns.rate_doubt = f"the file states {' and '.join(f'{rate:g}' for rate in rates)} Hz"
    times = [single(value) for key, value in own.items() if TIME_NAME.fullmatch(key)]
    if is_fieldtrip(own) and times and "fsample" not in own:
        # Newer versions keep only the times; the header has the rate before any resampling.
        seconds = times[0][0] if isinstance(times[0], list) else times[0]
        columns.header_rate = round((len(seconds) - 1) / float(np.ptp(seconds)), 6)
    elif times and is_numeric(times[0]) and times[0].shape == (len(columns.data),):
        _add_times(columns, times[0].astype(float))
    elif times and is_numeric(times[0]) and times[0].shape == (len(trials[0]),) and not rates:
        step = float(np.ptp(times[0].astype(float))) / (len(trials[0]) - 1)
        columns.header_rate = round((1000 if step > 1 / PLAUSIBLE_HZ[0] else 1) / step, 6)
    _add_trial_times(columns, own, trials, times[0] if times else None)
    return columns


def _add_trial_times(columns: Columns, own: Struct, trials: list[Floats], times: Any) -> None:
    """FieldTrip has seconds for each trial, and EEGLAB `xmin`. Other times may be milliseconds."""
    if is_eeglab(own) and len(trials) > 1 and isinstance(own.get("xmin"), Real):
        firsts = [float(own["xmin"])] * len(trials)
    elif isinstance(times, list) and len(times) == len(trials) and all(map(is_numeric, times)):
        firsts = [float(np.ravel(axis)[0]) for axis in times]
    elif is_numeric(times) and times.shape == (len(trials[0]),) and (trials[1:] or times[0] < 0):
        is_in_ms = float(times[1]) - float(times[0]) > 1 / PLAUSIBLE_HZ[0]
        firsts = [float(times[0]) / (1000 if is_in_ms else 1)] * len(trials)
    else:
        return
    if max(firsts) <= 0 and (trials[1:] or firsts[0] < 0):
        columns.trial_times, columns.trials = firsts, columns.trials or [range(len(trials[0]))]
        if len(trials) == 1 and not is_fieldtrip(own):
            count = np.asarray(own.get("nave", own.get("dof", 0)))
            columns.averaged = [int(count.max()) if is_numeric(count) and count.size else 0]


def _lone_channel(content: Struct) -> list[Candidate]:
    """A file without a matrix may hold one channel, as a vector."""
    vectors = [
        Candidate(name, value, [content], aside=False)
        for name, value in content.items()
        if is_numeric(value) and value.size >= MIN_SAMPLES and not TIME_NAME.fullmatch(name)
    ]
    return vectors if len(vectors) == 1 else []


def _add_times(columns: Columns, times: Floats) -> None:
    """Steps too long for seconds are milliseconds, as EEGLAB has them, unless they only count."""
    step = float(np.median(np.diff(times)))
    if step == 1 and times[0] in (0, 1):
        columns.rate_doubt = "its times could be milliseconds or the samples' numbers"
        columns.times = times
    else:
        columns.times = times / 1000 if step > 1 / PLAUSIBLE_HZ[0] else times


def _claimed_values(path: Path) -> int:
    import h5py
    from scipy.io import whosmat

    if not h5py.is_hdf5(path):
        return sum(math.prod(shape) for _, shape, _ in whosmat(path))
    sizes = []
    with h5py.File(path, "r") as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "size", 0) or 0))
    return sum(sizes)


def _trials(chosen: Candidate, names: list[str] | None) -> list[Floats]:
    """Each as samples x channels."""
    value, own = chosen.value, chosen.scopes[0]
    if is_eeglab(own) and np.ndim(value) == 3:
        return list(value.transpose(2, 1, 0))
    if is_fieldtrip(own) and chosen.name.endswith("trial"):
        stack = value if isinstance(value, list) or np.ndim(value) == 3 else [value]
        trials = [np.atleast_2d(trial).T for trial in stack]
        if all(names and trial.shape[1] == len(names) for trial in trials):
            return trials
    if is_numeric(value) and value.ndim == 3:
        return _stacked(chosen, names)
    parts = value if isinstance(value, list) else [value]
    trials = [samples_first(as_matrix(part, f"'{chosen.name}'"), names) for part in parts]
    if len({trial.shape[1] for trial in trials}) > 1:
        raise InputError(
            Problem(
                "trial_channels_differ",
                f"the trials in '{chosen.name}' differ in their number of channels.",
            )
        )
    return trials


def _stacked(chosen: Candidate, names: list[str] | None) -> list[Floats]:
    """The times tell the axis of the samples, and the names or else custom that of the channels."""
    shape, own = chosen.value.shape, chosen.scopes[0]
    lengths = {np.size(value) for key, value in own.items() if TIME_NAME.fullmatch(key)}
    fitting = [axis for axis in range(3) if shape[axis] in lengths]
    if len(fitting) != 1:
        raise InputError(
            Problem(
                "not_a_matrix",
                f"'{chosen.name}' has the shape {shape}.",
                "If it holds trials, save their `times` beside it. Otherwise save one continuous "
                "stretch as samples x channels.",
            )
        )
    time, usual = fitting[0], 0 if fitting[0] == 1 else 1
    named = [axis for axis in range(3) if axis != time and shape[axis] == len(names or [])]
    channel = named[0] if len(named) == 1 else usual
    return list(chosen.value.transpose(3 - time - channel, time, channel))


def _fieldtrip_marks(struct: Struct, edges: list[int]) -> list[Mark]:
    """Each trial is annotated with the first column of `trialinfo`."""
    info, count = struct.get("trialinfo"), len(edges) - 1
    if not is_numeric(info) or not info.size or info.size % count:
        return []
    codes = info.reshape(count, -1)[:, 0]
    return [Mark(edges[n], edges[n + 1], f"{code:.10g}") for n, code in enumerate(codes)]


def _eeglab_marks(struct: Struct, edges: list[int]) -> list[Mark]:
    events = as_struct(struct.get("event"))
    if not {"type", "latency"} <= set(events):
        return []
    kinds, latencies = (_as_list(events[key]) for key in ("type", "latency"))
    durations = _as_list(events.get("duration", [0] * len(kinds)))
    marks = []
    for kind, latency, duration in zip(kinds, latencies, durations, strict=True):
        if _as_positive(latency):
            # Latencies count from 1, and a cut lies halfway between two samples.
            first = math.floor(latency - 0.5)
            stop = min(first + round(_as_positive(duration) or 0), edges[-1])
            marks.append(Mark(first, stop, kind if isinstance(kind, str) else f"{kind:.10g}"))
    return marks


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | np.ndarray) else [value]


def _as_positive(value: Any) -> float | None:
    """One positive number, which a header may repeat for each channel."""
    numbers = _as_list(np.ravel(value) if is_numeric(value) else value)
    if numbers and all(isinstance(n, Real) and n == numbers[0] for n in numbers):
        return float(numbers[0]) if 0 < numbers[0] < math.inf else None
    return None


def _as_names(value: Any) -> tuple[str, ...] | None:
    """A list that is mostly repeats labels trials or samples, not channels."""
    names = _as_list(value)
    if len(names) < 2 or not all(isinstance(name, str) for name in names):
        return None
    return tuple(name.strip() for name in names) if len(set(names)) > len(names) / 2 else None
