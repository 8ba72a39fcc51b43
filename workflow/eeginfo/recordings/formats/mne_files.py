"""The formats that MNE-Python reads."""

from collections.abc import Sequence
from pathlib import Path

import mne
import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.recordings.companions import brainvision_fields, missing_companions
from eeginfo.recordings.limits import VALUES, check_limit
from eeginfo.recordings.recording import Mark, Reader, Recording

# To microvolts, femtotesla and femtotesla per centimetre.
SCALES = {"mag": 1e15, "grad": 1e13}
VOLTS = 1e6
BYTES_PER_VALUE = {"INT_16": 2, "UINT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
TRUNCATED = "the file is shorter than its header says, and was read as far as it goes"


def open_mne_file(path: Path) -> Recording:
    if missing := missing_companions(path):
        raise InputError(missing)
    if path.name.lower().endswith(("-epo.fif", "_epo.fif", "-epo.fif.gz", "_epo.fif.gz")):
        return _from_epochs(mne.read_epochs(path, proj=False, preload=False))
    if path.suffix.lower() == ".set":
        return _open_eeglab(path)
    notes = _check_brainvision(path) if path.suffix.lower() == ".vhdr" else []
    recording = from_raw(mne.io.read_raw(path))
    recording.notes += notes
    return recording


def from_raw(raw: mne.io.BaseRaw) -> Recording:
    scales = _scales(raw.get_channel_types())

    def read(channels: Sequence[int], first: int, stop: int) -> Floats:
        return raw.get_data(list(channels), first, stop).T * scales[list(channels)]

    recording = _describe(raw.info, int(raw.n_times), read)
    recording.marks = annotation_marks(raw, recording)
    return recording


def annotation_marks(raw: mne.io.BaseRaw, recording: Recording) -> list[Mark]:
    found = raw.annotations
    return [
        Mark(recording.sample_at(onset), recording.sample_at(onset + duration), str(description))
        for onset, duration, description in zip(
            found.onset - raw.first_time, found.duration, found.description, strict=True
        )
    ]


def _scales(kinds: Sequence[str]) -> Floats:
    return np.array([SCALES.get(kind, VOLTS) for kind in kinds])


def _describe(info: mne.Info, length: int, read: Reader) -> Recording:
    recording = Recording(
        list(info.ch_names), info.get_channel_types(), info["sfreq"], length, read
    )
    recording.bads = list(info["bads"])
    recording.positions = {
        channel["ch_name"]: channel["loc"][:3].tolist()
        for channel in info["chs"]
        if np.isfinite(channel["loc"][:3]).all() and channel["loc"][:3].any()
    }
    return recording


def _from_epochs(epochs: mne.BaseEpochs) -> Recording:
    size, count = len(epochs.times), len(epochs.events)
    check_limit(size * count * len(epochs.ch_names), VALUES, "values", "Save fewer epochs.")
    data = np.vstack(epochs.get_data().swapaxes(1, 2)) * _scales(epochs.get_channel_types())
    recording = _describe(
        epochs.info, len(data), lambda channels, first, stop: data[first:stop, list(channels)]
    )
    recording.joins = list(range(size, len(data), size))
    names = {code: name for name, code in epochs.event_id.items()}
    recording.marks = [
        Mark(index * size, (index + 1) * size, names[code])
        for index, code in enumerate(epochs.events[:, 2])
    ]
    return recording


def _open_eeglab(path: Path) -> Recording:
    try:
        raw = mne.io.read_raw_eeglab(path)
    except FileNotFoundError as error:
        raise InputError(
            f"its samples are in {path.with_suffix('.fdt').name}, which is not beside it. Put "
            "that file there."
        ) from error
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        return _from_epochs(mne.read_epochs_eeglab(path))
    recording = from_raw(raw)
    data_file = Path(str(raw.filenames[0]))
    if data_file.suffix.lower() == ".fdt":
        stored = data_file.stat().st_size // (4 * len(raw.ch_names))
        if stored < recording.length:
            recording.length = stored
            recording.notes.append(TRUNCATED)
    return recording


def _check_brainvision(path: Path) -> list[str]:
    fields = brainvision_fields(path)
    if "datapoints" not in fields or fields.get("binaryformat") not in BYTES_PER_VALUE:
        return []
    size = int(fields["datapoints"]) * int(fields["numberofchannels"])
    stored = (path.parent / fields["datafile"]).stat().st_size
    if stored >= size * BYTES_PER_VALUE[fields["binaryformat"]]:
        return []
    if fields.get("dataorientation", "").upper() == "VECTORIZED":
        raise InputError(
            f"{fields['datafile']} is shorter than its header says, and stores one channel after "
            "another, so whole channels are lost. Copy the file again."
        )
    return [TRUNCATED]
