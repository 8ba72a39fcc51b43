"""Read MATLAB files: a plain matrix, or a FieldTrip or EEGLAB structure at any depth."""

import math
import re
from collections.abc import Callable
from itertools import pairwise
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.limits import VALUES_IN_MEMORY, check_limit
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.io.formats.columns import Columns, as_matrix, samples_first
from eeginfo.recordings.io.formats.matlab_structs import (
    MIN_SAMPLES,
    Candidate,
    Struct,
    as_struct,
    candidates_in,
    choose_signal,
    is_eeglab,
    is_fieldtrip,
    is_numeric,
    nearest_values,
    unwrap,
)
from eeginfo.recordings.io.formats.subprocess_reader import run_in_subprocess
from eeginfo.recordings.io.formats.timing import PLAUSIBLE_HZ
from eeginfo.recordings.io.recording import Annotation

RATE_NAME = re.compile(r"fs|sr|srate|sfreq|fsample|sampl(e|ing)_?(rate|freq(uency)?)", re.I)
LABEL_NAME = re.compile(r"(ch(an(nel)?)?_?)?(labels?|names?)|channels|electrodes|clab", re.I)
TIME_NAME = re.compile(r"t|times?|time_?stamps?", re.I)
# A matrix this many times shorter than another is a table, such as of events or band powers.
TABLE_RATIO = 10
TOO_LARGE = "Convert the file to EDF, FIF or .npy, which are read in part."


def read_mat(path: Path, variable: str | None) -> Columns:
    """Read the signal in a .mat file. `variable` picks one if there are several."""
    import pymatreader  # slow to import

    return run_in_subprocess(_read, pymatreader.read_mat, path, variable)


def _read(load: Callable[[Path], Struct], path: Path, variable: str | None) -> Columns:
    check_limit(_claimed_values(path), VALUES_IN_MEMORY, "values", TOO_LARGE)
    return signal_columns(load(path), variable)


def signal_columns(content: Struct, variable: str | None) -> Columns:
    """Return the signal among a file's named variables, with its names, rate and trials."""
    candidates = list(candidates_in(content, "", [], auxiliary=False)) or _lone_channel(content)
    notes = []
    if not variable and (short := _short_matrices(candidates)):
        candidates = [candidate for candidate in candidates if candidate.name not in short]
        cause = f"its longest matrix is read, and not {shorten(short)}"
        fix = "to read another, name it in the sheet's `variable` column"
        notes.append(Notice("matrices_left_out", cause, fix))
    chosen = choose_signal(candidates, variable)
    struct = chosen.scopes[0]

    name_lists = nearest_values(chosen, LABEL_NAME, _as_names)
    shape = np.shape(chosen.value[0] if isinstance(chosen.value, list) else chosen.value)
    name_lists = [names for names in name_lists if len(names) in shape] or name_lists[:1]
    if len(name_lists) > 1:
        cause = "several lists could name its channels, so they are numbered"
        notes.append(Notice("channels_numbered", cause, "keep one list"))
    names = list(name_lists[0]) if len(name_lists) == 1 else None

    trials = _trials(chosen, names)
    columns = Columns(np.vstack(trials) if len(trials) > 1 else trials[0], names, notes=notes)
    edges = np.cumsum([0, *map(len, trials)]).tolist()
    columns.trials = [range(*ends) for ends in pairwise(edges)] if len(trials) > 1 else []
    columns.annotations = _fieldtrip_annotations(struct, edges)
    columns.annotations += _eeglab_annotations(struct, edges[-1])

    rates = nearest_values(chosen, RATE_NAME, _as_positive)
    columns.header_rate = rates[0] if len(rates) == 1 else None
    if len(rates) > 1:
        columns.rate_doubt = f"the file states {' and '.join(f'{rate:g}' for rate in rates)} Hz"
    times = [unwrap(value) for key, value in struct.items() if TIME_NAME.fullmatch(key)]
    if is_fieldtrip(struct) and times and "fsample" not in struct:
        # Newer versions keep only the times; the header has the rate before any resampling.
        seconds = times[0][0] if isinstance(times[0], list) else times[0]
        columns.header_rate = round((len(seconds) - 1) / float(np.ptp(seconds)), 6)
    elif times and is_numeric(times[0]) and times[0].shape == (len(columns.data),):
        _add_times(columns, times[0].astype(float))
    elif times and is_numeric(times[0]) and times[0].shape == (len(trials[0]),) and not rates:
        step = float(np.ptp(times[0].astype(float))) / (len(trials[0]) - 1)
        columns.header_rate = round((1000 if step > 1 / PLAUSIBLE_HZ[0] else 1) / step, 6)
    _add_trial_times(columns, struct, trials, times[0] if times else None)
    return columns


def _add_trial_times(columns: Columns, struct: Struct, trials: list[Floats], times: Any) -> None:
    """Set each trial's tmin, if the data are epochs around events.

    FieldTrip stores times in seconds for each trial, and EEGLAB stores `xmin`. Any other time axis
    may be in milliseconds. Consecutive pieces of one recording have no time in common.
    """
    if is_eeglab(struct) and len(trials) > 1 and isinstance(struct.get("xmin"), Real):
        tmins = [float(struct["xmin"])] * len(trials)
    elif isinstance(times, list) and len(times) == len(trials) and all(map(is_numeric, times)):
        tmins = [float(np.ravel(axis)[0]) for axis in times]
    elif (
        is_numeric(times) and times.shape == (len(trials[0]),) and (len(trials) > 1 or times[0] < 0)
    ):
        is_in_ms = float(times[1]) - float(times[0]) > 1 / PLAUSIBLE_HZ[0]
        tmins = [float(times[0]) / (1000 if is_in_ms else 1)] * len(trials)
    else:
        return
    has_shared_time = False
    if rate := columns.header_rate:
        stops = [tmin + len(trial) / rate for tmin, trial in zip(tmins, trials, strict=True)]
        has_shared_time = max(tmins) < min(stops) - 0.5 / rate
    if (max(tmins) <= 0 or has_shared_time) and (len(trials) > 1 or tmins[0] < 0):
        columns.trial_times = tmins
        columns.trials = columns.trials or [range(len(trials[0]))]
        if len(trials) == 1 and not is_fieldtrip(struct):
            count = np.asarray(struct.get("nave", struct.get("dof", 0)))
            columns.averaged = [int(count.max()) if is_numeric(count) and count.size else 0]


def _short_matrices(candidates: list[Candidate]) -> list[str]:
    """Return the names of the matrices that are far shorter than the longest."""
    lengths = {
        candidate.name: max(candidate.value.shape)
        for candidate in candidates
        if is_numeric(candidate.value) and not candidate.auxiliary
    }
    longest = max(lengths.values(), default=0)
    return [name for name, length in lengths.items() if TABLE_RATIO * length <= longest]


def _lone_channel(content: Struct) -> list[Candidate]:
    """Return the file's only long vector as a single channel, or [] if there is not just one."""
    vectors = [
        Candidate(name, value, [content], auxiliary=False)
        for name, value in content.items()
        if is_numeric(value) and value.size >= MIN_SAMPLES and not TIME_NAME.fullmatch(name)
    ]
    return vectors if len(vectors) == 1 else []


def _add_times(columns: Columns, times: Floats) -> None:
    """Store a time vector in seconds, unless it may just number the samples.

    Steps that are too long to be seconds are taken for milliseconds, as EEGLAB stores them.
    """
    step = float(np.median(np.diff(times)))
    if step == 1 and times[0] in (0, 1):
        columns.rate_doubt = "its times could be milliseconds or the samples' numbers"
        columns.times = times
    else:
        columns.times = times / 1000 if step > 1 / PLAUSIBLE_HZ[0] else times


def _claimed_values(path: Path) -> int:
    """Count the values in the file from its directory, without loading them."""
    import h5py
    from scipy.io import whosmat

    if not h5py.is_hdf5(path):
        return sum(math.prod(shape) for _, shape, _ in whosmat(path))
    sizes = []
    with h5py.File(path, "r") as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "size", 0) or 0))
    return sum(sizes)


def _trials(chosen: Candidate, names: list[str] | None) -> list[Floats]:
    """Return the signal as a list of trials, each samples x channels."""
    value, struct = chosen.value, chosen.scopes[0]
    if is_eeglab(struct) and np.ndim(value) == 3:
        return list(value.transpose(2, 1, 0))
    if is_fieldtrip(struct) and chosen.name.endswith("trial"):
        stack = value if isinstance(value, list) or np.ndim(value) == 3 else [value]
        trials = [np.atleast_2d(trial).T for trial in stack]
        if all(names and trial.shape[1] == len(names) for trial in trials):
            return trials
    if is_numeric(value) and value.ndim == 3:
        return _unstack_trials(chosen, names)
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


def _unstack_trials(chosen: Candidate, names: list[str] | None) -> list[Floats]:
    """Split a three-dimensional array into trials, each samples x channels.

    The length of the time vector identifies the time axis, and the number of names the channel
    axis. Failing that, channels are on axis 1, or on axis 0 if time is on axis 1.
    """
    shape, struct = chosen.value.shape, chosen.scopes[0]
    lengths = {np.size(value) for key, value in struct.items() if TIME_NAME.fullmatch(key)}
    time_axes = [axis for axis in range(3) if shape[axis] in lengths]
    if len(time_axes) != 1:
        raise InputError(
            Problem(
                "not_a_matrix",
                f"'{chosen.name}' has the shape {shape}.",
                "If it holds trials, save their `times` beside it. Otherwise save one continuous "
                "stretch as samples x channels.",
            )
        )
    time_axis = time_axes[0]
    usual = 0 if time_axis == 1 else 1
    named = [axis for axis in range(3) if axis != time_axis and shape[axis] == len(names or [])]
    channel_axis = named[0] if len(named) == 1 else usual
    trial_axis = 3 - time_axis - channel_axis
    return list(chosen.value.transpose(trial_axis, time_axis, channel_axis))


def _fieldtrip_annotations(struct: Struct, edges: list[int]) -> list[Annotation]:
    """Annotate each FieldTrip trial with its code in the first column of `trialinfo`."""
    info, count = struct.get("trialinfo"), len(edges) - 1
    if not is_numeric(info) or not info.size or info.size % count:
        return []
    codes = info.reshape(count, -1)[:, 0]
    return [Annotation(edges[n], edges[n + 1], f"{code:.10g}") for n, code in enumerate(codes)]


def read_eeglab_events(path: Path, length: int) -> list[Annotation]:
    """Read the events of an EEGLAB .set file whose epochs have `length` samples in all."""
    import pymatreader  # slow to import

    content = run_in_subprocess(_load_events, pymatreader.read_mat, path)
    return _eeglab_annotations(content, length)


def _load_events(load: Callable[..., Struct], path: Path) -> Struct:
    content = load(path, variable_names=["EEG", "event"])
    while "EEG" in content:
        content = content["EEG"]
    return {"event": content.get("event")}


def _eeglab_annotations(struct: Struct, length: int) -> list[Annotation]:
    """Convert EEGLAB's `event` structure to annotations."""
    events = as_struct(struct.get("event"))
    if not {"type", "latency"} <= set(events):
        return []
    codes, latencies = (_as_list(events[key]) for key in ("type", "latency"))
    durations = _as_list(events.get("duration", [0] * len(codes)))
    annotations = []
    for code, latency, duration in zip(codes, latencies, durations, strict=True):
        if _as_positive(latency):
            # Latencies count from 1, and a cut lies halfway between two samples.
            first = math.floor(latency - 0.5)
            stop = min(first + round(_as_positive(duration) or 0), length)
            annotations.append(
                Annotation(first, stop, code if isinstance(code, str) else f"{code:.10g}")
            )
    return annotations


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | np.ndarray) else [value]


def _as_positive(value: Any) -> float | None:
    """Return the value as one positive number, which may be repeated per channel, or None."""
    numbers = _as_list(np.ravel(value) if is_numeric(value) else value)
    if numbers and all(isinstance(n, Real) and n == numbers[0] for n in numbers):
        return float(numbers[0]) if 0 < numbers[0] < math.inf else None
    return None


def _as_names(value: Any) -> tuple[str, ...] | None:
    """Return the value as channel names, or None. Mostly repeated texts label trials or samples."""
    names = _as_list(value)
    if len(names) < 2 or not all(isinstance(name, str) for name in names):
        return None
    return tuple(name.strip() for name in names) if len(set(names)) > len(names) / 2 else None
