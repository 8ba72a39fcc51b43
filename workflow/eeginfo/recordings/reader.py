"""Open any supported file, and choose its channels and reference."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import mne

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, shorten
from eeginfo.recordings import channels
from eeginfo.recordings.formats.array_files import read_mat, read_npy
from eeginfo.recordings.formats.columns import as_recording
from eeginfo.recordings.formats.delimited import read_delimited
from eeginfo.recordings.formats.edf import open_edf
from eeginfo.recordings.formats.mne_files import annotation_marks, open_mne_file
from eeginfo.recordings.limits import CHANNELS_ANALYSED, VALUES, check_limit
from eeginfo.recordings.recording import Recording
from eeginfo.recordings.source import Preparation, Source

TEXT_SUFFIXES = {".csv", ".tsv", ".txt", ".asc", ".eea"}
REFUSED_SUFFIXES = {
    **dict.fromkeys([".pkl", ".pickle"], "pickles can run code, and are never loaded"),
    **dict.fromkeys([".xlsx", ".xls", ".ods", ".npz"], "this format is not read as a recording"),
    ".fdt": "this is the data half of an EEGLAB recording; list its .set file",
    ".vmrk": "this is the marker file of a BrainVision recording; list its .vhdr file",
}
RATE_TOLERANCE = 1e-4
# Remarks of MNE on header fields that no result depends on, or that have a note of our own.
HARMLESS_WARNINGS = (
    *("naming conventions", "measurement date", "patient information", "highpass", "lowpass"),
    *("number of records", "datapoints", "software filter", "boundary", "annotation(s)"),
    *(
        "as misc",
        "not setting positions",
        "multiple events",
        "head radius",
        "participants.tsv",
        "events.tsv",
        "pymatreader",
    ),
)


@dataclass(frozen=True)
class Selection:
    """The chosen channels of a recording. `reference` has those whose mean is subtracted."""

    recording: Recording
    labels: list[str]
    chosen: list[int]
    reference: list[int]

    @property
    def is_meg(self) -> bool:
        return self.recording.kinds[self.chosen[0]] in ("mag", "grad")

    def read(self, first: int, stop: int) -> tuple[Floats, Floats]:
        """The samples as stored, and re-referenced."""
        needed = list(dict.fromkeys(self.chosen + self.reference))
        cure = "Set `samples`, or choose fewer channels."
        check_limit((stop - first) * len(needed), VALUES, "values in one stretch", cure)
        with reading(self.recording.notes):
            x = self.recording.read(needed, first, stop)
        stored = x[:, : len(self.chosen)]
        if not self.reference:
            return stored, stored
        columns = [needed.index(index) for index in self.reference]
        return stored, stored - x[:, columns].mean(axis=1, keepdims=True)


@contextmanager
def reading(notes: list[str]) -> Iterator[None]:
    """Turn a reader's warnings into notes, and its failures into plain words."""
    with warnings.catch_warnings(record=True) as caught, mne.use_log_level("warning"):
        warnings.simplefilter("always")
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # each reader fails in its own way
            cause = str(error).strip().partition("\n")[0] or type(error).__name__
            raise InputError(
                f"cannot be read as a recording ({cause}). Check that the file is whole, or "
                "export it again as EDF, BDF, BrainVision, EEGLAB or FIF."
            ) from error
    notes += [
        f"the reader reports: {' '.join(str(warning.message).split())}"
        for warning in caught
        if warning.category is RuntimeWarning
        and not any(text in str(warning.message).lower() for text in HARMLESS_WARNINGS)
    ]


def select(source: Source, preparation: Preparation) -> Selection:
    notes: list[str] = []
    with reading(notes):
        recording = _open(source)
        sidecars = _read_bids(Path(source.path)) if source.bids else None
        if sidecars:
            kinds = dict(zip(sidecars.ch_names, sidecars.get_channel_types(), strict=True))
            recording.kinds = [kinds.get(label, "misc") for label in recording.labels]
            recording.bads = list({*recording.bads, *sidecars.info["bads"]})
        chosen, reference = _choose(recording, source, preparation, notes)
        if recording.narrow:
            recording = recording.narrow(list(dict.fromkeys(chosen + reference)))
        if sidecars:
            recording.marks += annotation_marks(sidecars, recording)
    recording.notes += notes

    if source.sfreq and not math.isclose(source.sfreq, recording.sfreq, rel_tol=RATE_TOLERANCE):
        raise InputError(
            f"the sheet gives sfreq {source.sfreq:g} Hz, but the file says {recording.sfreq:g} Hz. "
            "Correct or empty that cell; `resample` is the setting that changes a rate."
        )
    indices = ([recording.labels.index(label) for label in group] for group in (chosen, reference))
    return Selection(recording, channels.renamed(chosen, preparation.rename), *indices)


def _open(source: Source) -> Recording:
    path = Path(source.path)
    suffix = path.suffix.lower()
    if not path.exists():
        raise InputError("the file does not exist. Paths are relative to the sheet.")
    if suffix == ".eeg" and path.with_suffix(".vhdr").exists():
        raise InputError("this is the data of a BrainVision recording; list its .vhdr file.")
    if suffix in REFUSED_SUFFIXES:
        raise InputError(f"{REFUSED_SUFFIXES[suffix]}. docs/recordings.md lists the formats.")
    if suffix in (".edf", ".bdf"):
        return open_edf(path)
    if suffix in TEXT_SUFFIXES:
        return as_recording(read_delimited(path), source)
    if suffix == ".npy":
        return as_recording(read_npy(path), source)
    if suffix == ".mat":
        return as_recording(read_mat(path, source.variable), source)
    return open_mne_file(path)


def _read_bids(path: Path) -> mne.io.BaseRaw:
    import mne_bids  # slow to import

    return mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(path), verbose="error")


def _choose(
    recording: Recording, source: Source, preparation: Preparation, notes: list[str]
) -> tuple[list[str], list[str]]:
    """The file's labels of the channels to analyse, and of the reference."""
    names = channels.renamed(recording.labels, preparation.rename)
    labels = dict(zip(names, recording.labels, strict=True))
    kinds = dict(zip(names, recording.kinds, strict=True))
    excluded = set(map(channels.channel_key, preparation.exclude_channels))

    def good_sensors() -> list[str]:
        sensors = channels.sensor_channels(names, recording.kinds, preparation.channel_type)
        sensors = [name for name in sensors if channels.channel_key(name) not in excluded]
        if bad := [name for name in sensors if labels[name] in recording.bads]:
            notes.append(f"channel {shorten(bad)} is marked bad, and is left out")
        return [name for name in sensors if name not in bad]

    wanted = source.channels or preparation.channels
    chosen = channels.match_channels(wanted, names) if wanted else good_sensors()
    if preparation.reference == "average":
        reference = good_sensors()
    else:
        reference = channels.match_channels(preparation.reference or [], names)
    if not chosen:
        raise InputError("every channel is excluded or marked bad.")
    check_limit(len(chosen), CHANNELS_ANALYSED, "channels", "List fewer in `channels`.")
    channels.check_one_type([kinds[name] for name in chosen + reference])
    if bad := [
        name for name in dict.fromkeys(chosen + reference) if labels[name] in recording.bads
    ]:
        raise InputError(
            f"channel {', '.join(bad)} is marked bad. Choose other channels, or leave this "
            "recording out with `on_bad_recording: skip`."
        )
    return [labels[name] for name in chosen], [labels[name] for name in reference]
