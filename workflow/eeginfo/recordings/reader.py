"""Open any supported file, and choose its channels and reference."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import mne

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, shorten
from eeginfo.recordings import bids, channels
from eeginfo.recordings.event_files import add_events
from eeginfo.recordings.events import marks_of, trigger_events
from eeginfo.recordings.formats.files import open_recording
from eeginfo.recordings.kinds import kinds_of
from eeginfo.recordings.limits import CHANNELS_ANALYSED, VALUES, check_limit
from eeginfo.recordings.places import LEAST_PLACED, is_placed, laplacian_weights, places_of
from eeginfo.recordings.recording import Recording
from eeginfo.recordings.source import Preparation, Source
from eeginfo.recordings.spans import marks_named

RATE_TOLERANCE = 1e-4
CAUSE_LENGTH = 300
# Remarks of MNE on header fields that no result depends on, or that have a note of our own.
HARMLESS_WARNINGS = (
    *("naming conventions", "measurement date", "patient information", "highpass", "lowpass"),
    *("number of records", "datapoints", "software filter", "boundary", "annotation(s)"),
    *(
        "as misc",
        "not setting positions",
        "multiple events",
        "head radius",
        "meas date",
        "pymatreader",
    ),
)


@dataclass(frozen=True)
class Selection:
    """The chosen channels of a recording. `reference` has those whose mean is subtracted.

    `names` are the file's labels after `rename`. `unnamed` are the channels that `all` or the
    average reference took, and `left_out` says which they passed over, and why.
    `laplacian` (reference x chosen) takes the place of the mean for the current source density.
    """

    recording: Recording
    names: list[str]
    chosen: list[int]
    reference: list[int]
    unnamed: list[int]
    left_out: list[str]
    laplacian: Floats | None = None

    @property
    def labels(self) -> list[str]:
        return [self.names[index] for index in self.chosen]

    @property
    def is_meg(self) -> bool:
        return self.recording.kinds[self.chosen[0]] in ("mag", "grad")

    @property
    def is_voltage(self) -> bool:
        return not self.is_meg and self.laplacian is None

    def read_channels(self, indices: Sequence[int], first: int, stop: int) -> Floats:
        cure = "Set `samples`, or choose fewer channels."
        check_limit((stop - first) * len(indices), VALUES, "values in one stretch", cure)
        with reading(self.recording.notes):
            return self.recording.read(indices, first, stop)

    def read(self, first: int, stop: int) -> tuple[Floats, Floats]:
        """The samples as stored, and re-referenced."""
        needed = list(dict.fromkeys(self.chosen + self.reference))
        x = self.read_channels(needed, first, stop)
        stored = x[:, : len(self.chosen)]
        if not self.reference:
            return stored, stored
        columns = [needed.index(index) for index in self.reference]
        if self.laplacian is not None:
            return stored, x[:, columns] @ self.laplacian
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
        except PermissionError as error:
            raise InputError(
                f"cannot be read ({error.strerror}). Get the right to read {error.filename}."
            ) from error
        except ImportError as error:
            raise InputError(f"its reader needs a package ({error}). Install it.") from error
        except Exception as error:  # each reader fails in its own way
            cause = " ".join(str(error).split())[:CAUSE_LENGTH] or type(error).__name__
            raise InputError(
                f"cannot be read as a recording ({cause}). It is damaged, or of a kind that the "
                "reader does not know. Export it again as EDF, BDF, BrainVision, EEGLAB or FIF."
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
        opened = open_recording(source)
        if source.bids:
            bids.describe_channels(opened, Path(source.path))
        selection = _choose(opened, source, preparation)
        recording = _at_rate_of(opened, selection.chosen + selection.reference)
        if source.bids:
            bids.describe_time(recording, Path(source.path))
        if source.events:
            add_events(recording, Path(source.events), Path(source.path))
        else:
            _add_triggers(recording, source)
    recording.notes += notes

    if source.sfreq and not math.isclose(source.sfreq, recording.sfreq, rel_tol=RATE_TOLERANCE):
        raise InputError(
            f"the sheet gives sfreq {source.sfreq:g} Hz, but the file says {recording.sfreq:g} Hz. "
            "Correct or empty that cell; `resample` is the setting that changes a rate."
        )
    selection = replace(selection, recording=recording)
    return _with_laplacian(selection) if preparation.reference == "csd" else selection


def _with_laplacian(selection: Selection) -> Selection:
    indices = list(dict.fromkeys(selection.reference + selection.chosen))
    places = places_of(selection.recording, selection.names, indices)
    placed = [index for index, known in zip(indices, is_placed(places), strict=True) if known]
    lacking = [selection.names[index] for index in selection.chosen if index not in placed]
    if lacking or len(placed) < LEAST_PLACED:
        cause = f"channel {shorten(lacking)} has none" if lacking else f"it has {len(placed)}"
        raise InputError(
            f"`reference: csd` needs the scalp positions of at least {LEAST_PLACED} channels and "
            f"of every chosen one; {cause}. Map the labels to 10-05 names with `rename`, or choose "
            "another reference."
        )
    weights = laplacian_weights(places[is_placed(places)])
    return replace(
        selection, reference=placed, laplacian=weights[:, list(map(placed.index, selection.chosen))]
    )


def _at_rate_of(recording: Recording, used: list[int]) -> Recording:
    if not recording.narrow:
        return recording
    narrowed = recording.narrow(list(dict.fromkeys(used)))
    return replace(
        narrowed,
        labels=recording.labels,
        kinds=recording.kinds,
        bads=recording.bads,
        notes=recording.notes + narrowed.notes,
    )


def _add_triggers(recording: Recording, source: Source) -> None:
    """Trigger channels are read whole, so only for names that no annotation has."""
    wanted = [source.annotation, *source.other_annotations] if source.annotation else []
    if lacking := [name for name in wanted if not marks_named(recording.marks, [name])]:
        triggers = marks_of(trigger_events(recording), recording)
        if marks_named(recording.marks + triggers, wanted[:1]):
            triggers = marks_named(triggers, lacking)  # otherwise the error lists them all
        recording.marks += triggers


def _choose(recording: Recording, source: Source, preparation: Preparation) -> Selection:
    """Also corrects the recording's kinds, which go by the names after `rename`."""
    names = channels.renamed(recording.labels, preparation.rename)
    recording.kinds, doubts = kinds_of(names, recording.kinds)
    bads = {n for n, label in zip(names, recording.labels, strict=True) if label in recording.bads}
    wanted = source.channels or preparation.channels
    average = preparation.reference in ("average", "csd")

    good: list[str] = []
    left_out = []
    if average or not wanted:
        excluded = set(map(channels.channel_key, preparation.exclude_channels))
        sensors = channels.sensor_channels(names, recording.kinds, preparation.channel_type)
        reasons = {n: k for n, k in zip(names, recording.kinds, strict=True) if n not in sensors}
        reasons |= {name: "bad" for name in sensors if name in bads}
        reasons |= {name: "excluded" for name in sensors if channels.channel_key(name) in excluded}
        good = [name for name in sensors if name not in reasons]
        left_out = [f"{name} ({reasons[name]})" for name in names if name in reasons]
        if marked := [name for name in sensors if reasons.get(name) == "bad"]:
            recording.notes.append(f"channel {shorten(marked)} is marked bad, and is left out")
        if not good:
            raise InputError("every channel is excluded or marked bad.")
        recording.notes += doubts

    chosen = channels.match_channels(wanted, names) if wanted else good
    reference = good if average else channels.match_channels(preparation.reference or [], names)
    check_limit(len(chosen), CHANNELS_ANALYSED, "channels", "List fewer in `channels`.")
    channels.check_one_type([recording.kinds[names.index(name)] for name in chosen + reference])
    repaired = chosen if preparation.cleaning and preparation.cleaning.bad_channels else []
    if bad := [n for n in dict.fromkeys(chosen + reference) if n in bads and n not in repaired]:
        raise InputError(
            f"channel {', '.join(bad)} is marked bad. Choose other channels, or leave this "
            "recording out with `on_bad_recording: skip`."
        )
    outside = [name for name in chosen if name not in good and name not in bads]
    if outside and preparation.reference == "average":
        recording.notes.append(f"channel {shorten(outside)} is analysed, but is not in the average")
    chosen_at, reference_at, good_at = ([*map(names.index, g)] for g in (chosen, reference, good))
    return Selection(recording, names, chosen_at, reference_at, good_at, left_out)
