"""Open each file as the workflow would, and summarise its header, events and a few samples."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.defects import digest
from eeginfo.recordings.events.onsets import event_markers, stored_trials
from eeginfo.recordings.events.triggers import trigger_events
from eeginfo.recordings.io.annotations import events_to_annotations, find_boundaries
from eeginfo.recordings.io.channel_types import INTRACRANIAL
from eeginfo.recordings.io.reader_errors import NoRate
from eeginfo.recordings.io.recording import Filters, Recording
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.report import AVERAGES, TRIALS
from eeginfo.recordings.source import Preparation, Source, microvolts_per

EVERY_CHANNEL = Preparation(None, None, (None, None), None, {})
DIGEST_SAMPLES = 200
MAX_STIMULUS_SECONDS = 2  # a longer annotation is a state
NOT_A_STIMULUS = re.compile(
    r"^0(\.0)?$|^r\W*\d|^rt$|^tr$|respon|^resp|button|key|sync|heart|e[ck]g|qrs|blink|sacc|"
    r"fixation|volume|artefact|artifact|spike|spindle|arousal|apn[o]?ea|movement",
    re.I,
)


@dataclass(frozen=True)
class Events:
    """A file's stored trials, or the stimulus markers of a continuous recording."""

    counts: dict[str, int] = field(default_factory=dict)  # of trials, by event code
    stored: str = ""  # TRIALS or AVERAGES, unless the recording is continuous
    extent: tuple[float, float] = (0, 0)  # the times that all stored trials cover
    onsets: dict[str, list[float]] = field(default_factory=dict)  # in seconds, by event code
    states: tuple[str, ...] = ()  # the annotations that are too long for a stimulus


@dataclass(frozen=True)
class Header:
    """What `init` knows of one file. An unreadable file has an `error` and no channels.

    `source.sfreq` is set only if the file states no rate. `longest_stretch` is the first and stop
    sample of the longest unbroken part. `digests` hash a few samples from each channel's middle.
    """

    source: Source
    channels: tuple[str, ...] = ()
    sfreq: float = 0
    longest_stretch: tuple[int, int] = (0, 0)
    filters: Filters = field(default_factory=Filters)
    error: InputError | None = None
    has_unit: bool = False
    is_intracranial: bool = False
    digests: tuple[str, ...] = ()
    events: Events = field(default_factory=Events)

    @property
    def seconds(self) -> float:
        return (self.longest_stretch[1] - self.longest_stretch[0]) / self.sfreq

    def open(self) -> Selection:
        return open_selection(self.source, EVERY_CHANNEL)


Headers = Mapping[Path, Header]  # by the path relative to the data's folder


def read_header(path: Path, bids: bool, sfreq: float | None) -> Header:
    """Read one file. `sfreq` is used only if the file states no rate."""
    source = Source("", "", str(path), 0, bids=bids)
    header = _read(source)
    if sfreq and isinstance(header.error, NoRate):
        return _read(replace(source, sfreq=sfreq))
    return header


def _read(source: Source) -> Header:
    try:
        selection = Header(source).open()
        recording, chosen = selection.recording, selection.chosen
        first = max(0, (recording.length - DIGEST_SAMPLES) // 2)
        x = selection.read_channels(chosen, first, min(first + DIGEST_SAMPLES, recording.length))
        events = _summarise_events(recording)
    except InputError as error:
        return Header(source, error=error.with_traceback(None))
    stretches = pairwise([0, *find_boundaries(recording), recording.length])
    unit = recording.units.get(chosen[0], "")
    return Header(
        source,
        tuple(selection.labels),
        recording.sfreq,
        max(stretches, key=lambda stretch: stretch[1] - stretch[0]),
        recording.filters_of(chosen),
        has_unit=bool(microvolts_per(unit)) or not selection.is_scalp_voltage,
        is_intracranial=recording.channel_types[chosen[0]] in INTRACRANIAL,
        digests=_digests(x),
        events=events,
    )


def _summarise_events(recording: Recording) -> Events:
    if trials := stored_trials(recording):
        counts: Counter[str] = Counter()
        for trial in trials:
            counts.update(dict.fromkeys(filter(None, trial.names), trial.averaged or 1))
        for name in list(counts):  # as in MNE, square also selects the trials of square/rt
            tags = [tag for tag in name.split("/") if tag != name and tag in counts]
            if tags and not recording.averaged:
                counts[tags[0]] += counts.pop(name)
        stop = min(trial.time + len(trial.samples) / recording.sfreq for trial in trials)
        extent = max(trial.time for trial in trials), stop
        return Events(dict(counts), AVERAGES if recording.averaged else TRIALS, extent)
    onsets, states = defaultdict(list), set()
    markers = event_markers(recording)
    markers = markers or events_to_annotations(trigger_events(recording), recording)
    for marker in markers:
        if NOT_A_STIMULUS.search(marker.description):
            continue
        if marker.stop - marker.first > MAX_STIMULUS_SECONDS * recording.sfreq:
            states.add(marker.description)
        else:
            onsets[marker.description].append(recording.time_of(marker.first))
    counted = {name: len(times) for name, times in onsets.items()}
    return Events(counted, onsets=dict(onsets), states=tuple(sorted(states)))


def _digests(x: Floats) -> tuple[str, ...]:
    """Hash each channel. A nearly flat one gets "", since it could equal another by chance."""
    if not len(x):
        return ()
    varies = (np.diff(x, axis=0) != 0).sum(axis=0) > len(x) / 4
    varies &= np.isfinite(x).all(axis=0)
    return tuple(digest(channel) if varies[index] else "" for index, channel in enumerate(x.T))


def list_files(headers: Sequence[Header]) -> str:
    return shorten([_file_name(header) for header in headers], 3)


def list_rates(headers: Iterable[Header]) -> str:
    rates = {f"{header.sfreq:g}" for header in headers if not header.error}
    return shorten(sorted(rates, key=float))


def _file_name(header: Header) -> str:
    path = Path(header.source.path)
    return f"{path.parent.name}/{path.name}" if path.stem == "*" else path.name
