"""Read the chosen channels of one file through MNE-Python."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError
from eeginfo.recordings.channels import NOT_EEG, channel_key, match_channels

EDF_SUFFIXES = {".edf", ".bdf"}
EDF_VARIANT_FIELD = slice(192, 197)
# MNE's remarks on header fields that no result depends on.
HARMLESS_WARNINGS = ("naming conventions", "measurement date", "patient information", "highpass")


@dataclass(frozen=True)
class Recording:
    """`marks` are (onset, end, description) of annotated bad stretches and joins, in seconds."""

    microvolts: Floats
    sfreq: float
    labels: list[str]
    marks: list[tuple[float, float, str]]
    notes: list[str]


def read_recording(path: Path, channels: Sequence[str] | None) -> Recording:
    """Samples x channels in the order asked for; None takes every EEG channel."""
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        try:
            raw, labels = _open(path, channels)
            volts = raw.get_data([raw.ch_names.index(label) for label in labels]).T
        except InputError:
            raise
        except Exception as error:  # each of MNE's readers fails in its own way
            cause = str(error).strip().partition("\n")[0] or type(error).__name__
            raise InputError(
                f"cannot be read as a continuous recording ({cause}). Check that the file is "
                "whole, or export it again as EDF, BDF, BrainVision, EEGLAB or FIF."
            ) from error

    notes = [
        f"the reader reports: {' '.join(str(warning.message).split())}"
        for warning in caught
        if warning.category is RuntimeWarning
        and not any(text in str(warning.message).lower() for text in HARMLESS_WARNINGS)
    ]
    if bad := [label for label in labels if label in raw.info["bads"]]:
        notes.append(f"the file marks {', '.join(bad)} as bad; leave it out of `channels`")
    if _may_have_gaps(path):
        notes.append("this is an EDF+D file, read as if it had no gaps; check the segment for any")
    onsets = raw.annotations.onset - raw.first_time
    marks = [
        (float(onset), float(onset + duration), str(description))
        for onset, duration, description in zip(
            onsets, raw.annotations.duration, raw.annotations.description, strict=True
        )
        if description.lower().startswith(("bad", "edge", "boundary", "new segment"))
    ]
    return Recording(volts * 1e6, float(raw.info["sfreq"]), labels, marks, notes)


def _open(path: Path, channels: Sequence[str] | None) -> tuple[mne.io.BaseRaw, list[str]]:
    is_edf = path.suffix.lower() in EDF_SUFFIXES
    # Latin-1 accepts any bytes; annotations are only searched for ASCII words.
    options = {"encoding": "latin1"} if is_edf else {}
    raw = mne.io.read_raw(path, **options)
    labels = _eeg_labels(raw) if channels is None else match_channels(channels, raw.ch_names)
    if is_edf:
        # MNE silently upsamples every channel that it opens to the rate of the fastest.
        raw = mne.io.read_raw(path, include=labels, **options)
        header = raw._raw_extras[0]
        if len(np.unique(header["n_samps"][header["sel"]])) > 1:
            raise InputError(
                "the chosen channels were recorded at different rates. Set `channels` to "
                "channels that share one rate."
            )
    return raw, labels


def _eeg_labels(raw: mne.io.BaseRaw) -> list[str]:
    labels = [
        label
        for label, kind in zip(raw.ch_names, raw.get_channel_types(), strict=True)
        if kind in {"eeg", "ecog", "seeg"} and not NOT_EEG.search(label)
    ]
    if not labels:
        raise InputError("no channel is marked as EEG. Name the channels in `channels`.")
    return sorted(labels, key=channel_key)


def _may_have_gaps(path: Path) -> bool:
    if path.suffix.lower() not in EDF_SUFFIXES:
        return False
    with path.open("rb") as file:
        return file.read(256)[EDF_VARIANT_FIELD].endswith(b"+D")
