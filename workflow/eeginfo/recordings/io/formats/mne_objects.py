"""Convert MNE-Python's Raw, Epochs and Evoked objects to a Recording."""

import math
from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

import mne
import numpy as np
from mne.io.constants import FIFF

from eeginfo.arrays import Floats
from eeginfo.core.limits import VALUES_IN_MEMORY, check_limit
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.annotations import BOUNDARY, Event, events_to_annotations
from eeginfo.recordings.io.channel_types import infer_channel_type
from eeginfo.recordings.io.companions import (
    BRAINVISION,
    header_fields,
    missing_companions,
    recording_files,
)
from eeginfo.recordings.io.coordinate_frames import HEAD, UNSTATED, axes_to_head
from eeginfo.recordings.io.formats.matlab import read_eeglab_events
from eeginfo.recordings.io.formats.mne_readers import Format
from eeginfo.recordings.io.formats.stored_epochs import add_brainvision_trials, name_eeglab_epochs
from eeginfo.recordings.io.formats.subprocess_reader import run_in_subprocess
from eeginfo.recordings.io.recording import TRUNCATED, Annotation, Filters, Reader, Recording

# To microvolts, femtotesla, femtotesla per centimetre and µV/cm². Trigger codes stay as they are.
SCALES = {"mag": 1e15, "grad": 1e13, "csd": 1e2, "stim": 1.0}
VOLTS = 1e6
UNITS = {
    FIFF.FIFF_UNIT_V: "V",
    FIFF.FIFF_UNIT_V_M2: "V/m²",
    FIFF.FIFF_UNIT_T: "T",
    FIFF.FIFF_UNIT_T_M: "T/m",
}
BYTES_PER_VALUE = {"INT_16": 2, "UINT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
# The label of CTF's system clock channel starts with this.
CTF_CLOCK = "SCLK01"


def open_mne_file(path: Path, file_format: Format) -> Recording:
    """Open a file with MNE's reader, and add the checks and boundaries that the reader omits."""
    if missing := missing_companions(path):
        raise InputError(missing)
    notes = _check_brainvision(path) if path.suffix.lower() in BRAINVISION else []
    reader = file_format.opener()
    opened = run_in_subprocess(reader, path) if file_format.compiled else reader(path)
    if isinstance(opened, mne.BaseEpochs):
        recording = from_epochs(opened)
        if path.suffix.lower() == ".set":
            name_eeglab_epochs(recording, read_eeglab_events(path, recording.length))
    elif isinstance(opened, list):
        recording = from_averages(opened)
    else:
        recording = from_raw(opened, file_format.compiled)
        if path.suffix.lower() == ".set":
            _check_eeglab(path, Path(str(opened.filenames[0])), recording)
        if path.suffix.lower() in BRAINVISION:
            recording.boundaries += _segment_boundaries(path, recording.length)
            add_brainvision_trials(recording, header_fields(path))
        if path.suffix.lower() == ".ds":
            recording.boundaries += ctf_trial_boundaries(
                recording, round(opened.buffer_size_sec * recording.sfreq)
            )
    recording.positions = (
        axes_to_head(recording.positions, file_format.axes) if file_format.axes else {}
    )
    recording.units = {
        index: file_format.unit if unit == "V" else unit for index, unit in recording.units.items()
    }
    recording.notes += notes
    return recording


def from_raw(raw: mne.io.BaseRaw, compiled: bool = False) -> Recording:
    """Wrap a Raw without loading it. If its reader is `compiled`, read it in a subprocess."""
    scales = unit_scales(raw.info)

    def read(channels: Sequence[int], first: int, stop: int) -> Floats:
        wanted = (list(channels), first, stop)
        x = run_in_subprocess(raw.get_data, *wanted) if compiled else raw.get_data(*wanted)
        return x.T * scales[list(channels)]

    recording = _from_info(raw.info, int(raw.n_times), read)
    recording.first_time = raw.first_time
    if date := raw.info["meas_date"]:
        recording.start_time = date + timedelta(seconds=raw.first_time)
    annotations = raw.annotations
    events = []
    for onset, duration, text in zip(
        annotations.onset - raw.first_time,
        np.nan_to_num(annotations.duration),
        annotations.description,
        strict=True,
    ):
        if BOUNDARY.match(text):
            # EEGLAB puts a cut halfway between two samples, which must not round to the earlier.
            onset = math.ceil(onset * recording.sfreq - 0.25) / recording.sfreq
        events.append(Event(onset, duration, str(text)))
    recording.annotations = events_to_annotations(events, recording)
    return recording


def filters_of(info: mne.Info) -> Filters:
    """Return the filter cutoffs. MNE gives 0 Hz and the Nyquist frequency for no filter."""
    lowpass = info["lowpass"] if info["lowpass"] < info["sfreq"] / 2 else None
    return Filters(info["highpass"] or None, lowpass)


def unit_scales(info: mne.Info) -> Floats:
    """Return each channel's factor from MNE's SI unit to the unit in a Recording."""
    # A trigger channel without a unit is typed misc, and holds its codes as they are.
    channels = zip(info.ch_names, info.get_channel_types(), strict=True)
    channel_types = [
        infer_channel_type(label) if kind == "misc" else kind for label, kind in channels
    ]
    return np.array([SCALES.get(kind, VOLTS) for kind in channel_types])


def _from_info(info: mne.Info, length: int, read: Reader) -> Recording:
    """Build a Recording with the metadata in an Info."""
    recording = Recording(
        list(info.ch_names), info.get_channel_types(), info["sfreq"], length, read
    )
    recording.bads = list(info["bads"])
    recording.units = {
        index: UNITS.get(channel["unit"], "") for index, channel in enumerate(info["chs"])
    }
    recording.filters = dict.fromkeys(range(len(recording.labels)), filters_of(info))
    _describe_reference(recording, info)
    recording.positions = {
        channel["ch_name"]: channel["loc"][:3].tolist()
        for channel in info["chs"]
        if np.isfinite(channel["loc"][:3]).all() and channel["loc"][:3].any()
    }
    frames = {
        channel["coord_frame"]
        for channel in info["chs"]
        if channel["ch_name"] in recording.positions
    }
    recording.frame = UNSTATED if FIFF.FIFFV_COORD_UNKNOWN in frames else HEAD
    return recording


def _describe_reference(recording: Recording, info: mne.Info) -> None:
    """Record the reference, and note projectors that have not been applied to the samples."""
    if info["custom_ref_applied"]:
        is_csd = info["custom_ref_applied"] == FIFF.FIFFV_MNE_CUSTOM_REF_CSD
        recording.reference = "csd" if is_csd else "custom"
    for projector in info["projs"]:
        is_average = projector["kind"] == FIFF.FIFFV_PROJ_ITEM_EEG_AVREF
        if is_average and projector["active"]:
            recording.reference = "average"
        elif is_average:
            cause = "its average reference is a projector that was not applied"
            recording.note("average_unapplied", cause, "set `reference: average`")
        elif not projector["active"]:
            cause = "it has projectors that were not applied"
            recording.note("projectors_unapplied", cause, "save it after `apply_proj`")


def from_epochs(epochs: mne.BaseEpochs) -> Recording:
    values = len(epochs.times) * len(epochs.events) * len(epochs.ch_names)
    check_limit(values, VALUES_IN_MEMORY, "values", "Save fewer epochs.")
    trials = epochs.get_data()
    names = {code: name for name, code in epochs.event_id.items()}
    recording = _concatenate(epochs.info, trials, [names[code] for code in epochs.events[:, 2]])
    recording.trial_times = [float(epochs.times[0])] * len(trials)
    return recording


def from_averages(averages: Sequence[mne.Evoked]) -> Recording:
    info = averages[0].info
    if any(
        (evoked.ch_names, evoked.info["sfreq"]) != (info.ch_names, info["sfreq"])
        for evoked in averages
    ):
        raise InputError(
            Problem(
                "averages_differ",
                "its averages differ in their channels or rate.",
                "Save each in its own file.",
            )
        )
    recording = _concatenate(
        info, [evoked.data for evoked in averages], [evoked.comment or "" for evoked in averages]
    )
    recording.trial_times = [_snap_to_sample(evoked.times[0], info["sfreq"]) for evoked in averages]
    recording.averaged = [int(evoked.nave) for evoked in averages]
    return recording


def _snap_to_sample(time: float, sfreq: float) -> float:
    """Snap a time to a sample that is very near, since FIF stores it in single precision."""
    nearest = round(time * sfreq)
    return nearest / sfreq if abs(time * sfreq - nearest) < 0.01 else float(time)


def _concatenate(
    info: mne.Info, trials: Sequence[Floats] | Floats, names: Sequence[str]
) -> Recording:
    """Concatenate trials (each channels x samples), and annotate each with its name."""
    if not len(trials):
        raise InputError(
            Problem("no_trial", "it holds no trial.", "Save it before the last is dropped.")
        )
    data = np.vstack([trial.T for trial in trials]) * unit_scales(info)
    recording = _from_info(
        info, len(data), lambda channels, first, stop: data[first:stop, list(channels)]
    )
    edges = np.cumsum([0, *(trial.shape[1] for trial in trials)]).tolist()
    recording.trials = [range(*ends) for ends in pairwise(edges)]
    recording.annotations = [
        Annotation(trial.start, trial.stop, name)
        for trial, name in zip(recording.trials, names, strict=True)
    ]
    return recording


def _check_eeglab(path: Path, samples: Path, recording: Recording) -> None:
    """Check that the .fdt file belongs to the .set file, and shorten a truncated recording."""
    if samples.suffix.lower() != ".fdt":
        return
    if not any(samples.samefile(file) for file in recording_files(str(path))):
        raise InputError(
            Problem(
                "wrong_data_file",
                f"it takes its samples from {samples.name}, which by its name belongs to another "
                "recording.",
                "Load it in EEGLAB and save it again, so that both files have one name.",
            )
        )
    stored = samples.stat().st_size // (4 * len(recording.labels))
    if stored < recording.length:
        recording.length = stored
        recording.notes.append(TRUNCATED)


def _segment_boundaries(path: Path, length: int) -> range:
    """Return the boundaries of a segmented BrainVision export, which need not mark them."""
    size = header_fields(path).get("segmentdatapoints", "")
    return range(0, length, int(size)) if size.isdecimal() and int(size) else range(0)


def _check_brainvision(path: Path) -> list[Notice]:
    """Note a truncated data file, or raise if it is vectorised and so has lost whole channels."""
    fields = header_fields(path)
    if "datapoints" not in fields or fields.get("binaryformat") not in BYTES_PER_VALUE:
        return []
    size = int(fields["datapoints"]) * int(fields["numberofchannels"])
    stored = (path.parent / fields["datafile"]).stat().st_size
    if stored >= size * BYTES_PER_VALUE[fields["binaryformat"]]:
        return []
    if fields.get("dataorientation", "").upper() == "VECTORIZED":
        raise InputError(
            Problem(
                "data_file_cut_short",
                f"{fields['datafile']} is shorter than its header says, and stores one channel "
                "after another, so whole channels are lost.",
                "Copy the file again.",
            )
        )
    return [TRUNCATED]


def ctf_trial_boundaries(recording: Recording, size: int) -> list[int]:
    """Return the boundaries between CTF trials of `size` samples at which time jumps.

    CTF stores every recording in trials, contiguous or not. The system clock channel tells which
    are; without it, every boundary is returned.
    """
    edges = list(range(size, recording.length - 1, size))
    clocks = [index for index, label in enumerate(recording.labels) if label.startswith(CTF_CLOCK)]
    if not clocks or size < 3:
        return edges
    ticks = recording.read(clocks[:1], 0, recording.length)[:, 0]
    steps = np.diff(ticks)
    usual = (ticks[size - 1] - ticks[0]) / (size - 1)
    slack = max(usual / 2, 2 * float(np.abs(steps[: size - 1] - usual).max()))
    return [edge for edge in edges if usual <= 0 or abs(steps[edge - 1] - usual) > slack]
