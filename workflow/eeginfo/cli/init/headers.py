"""Open each file as the workflow would, and summarise its header, events and a few samples."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.names import short_names
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.defects import digest
from eeginfo.recordings.events.counts import Events, count_events
from eeginfo.recordings.events.spans import allowed_spans
from eeginfo.recordings.io.channel_types import INTRACRANIAL, SENSOR_TYPES, correct_channel_types
from eeginfo.recordings.io.files import open_recording
from eeginfo.recordings.io.reader_errors import NoRate
from eeginfo.recordings.io.recording import Filters
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.source import Preparation, Source, microvolts_per

EVERY_CHANNEL = Preparation(None, None, (None, None), None, {})
DIGEST_SAMPLES = 200


@dataclass(frozen=True)
class Header:
    """What `init` knows of one file. An unreadable file has an `error` and no channels.

    `source.channels` is set if not all can be analysed together. `stretches` are the first and stop
    samples of the parts that epochs may lie in. `digests` hash a few samples of each channel.
    """

    source: Source
    channels: tuple[str, ...] = ()
    sfreq: float = 0
    stretches: tuple[tuple[int, int], ...] = ()
    filters: Filters = field(default_factory=Filters)
    error: InputError | None = None
    has_unit: bool = False
    is_intracranial: bool = False
    digests: tuple[str, ...] = ()
    events: Events = field(default_factory=Events)
    start_time: datetime | None = None
    duration: float = 0

    @property
    def longest_stretch(self) -> tuple[int, int]:
        return max(self.stretches, key=lambda stretch: stretch[1] - stretch[0], default=(0, 0))

    @property
    def seconds(self) -> float:
        return (self.longest_stretch[1] - self.longest_stretch[0]) / self.sfreq

    def open(self) -> Selection:
        return open_selection(self.source, EVERY_CHANNEL)


Headers = Mapping[Path, Header]  # by the path relative to the data's folder


def read_header(path: Path, bids: bool, sfreq: float | None) -> Header:
    """Read one file at `sfreq`, unless it states another rate."""
    source = Source("", "", str(path), 0, bids=bids)
    header = _read(replace(source, sfreq=sfreq))
    if sfreq and header.error and not isinstance((as_stated := _read(source)).error, NoRate):
        return as_stated
    return header


def _read(source: Source) -> Header:
    try:
        source, selection = _open(source)
        recording, chosen = selection.recording, selection.chosen
        first = max(0, (recording.length - DIGEST_SAMPLES) // 2)
        x = selection.read_channels(chosen, first, min(first + DIGEST_SAMPLES, recording.length))
        events = count_events(recording)
    except InputError as error:
        return Header(source, error=error.with_traceback(None))
    unit = recording.units.get(chosen[0], "")
    return Header(
        source,
        tuple(selection.labels),
        recording.sfreq,
        tuple((span.first, span.stop) for span in allowed_spans(recording, source)),
        recording.filters_of(chosen),
        has_unit=bool(microvolts_per(unit)) or not selection.is_scalp_voltage,
        is_intracranial=recording.channel_types[chosen[0]] in INTRACRANIAL,
        digests=_digests(x),
        events=events,
        start_time=recording.start_time,
        duration=recording.length / recording.sfreq,
    )


def _open(source: Source) -> tuple[Source, Selection]:
    """Open every channel, or else the largest set of one type and rate, preferring EEG."""
    try:
        return source, Header(source).open()
    except InputError as error:
        if error.details[0].kind not in ("mixed_sensor_types", "channel_rates_differ"):
            raise
    recording, sets = open_recording(source), defaultdict(list)
    kinds, _ = correct_channel_types(recording.labels, recording.channel_types)
    for index, (label, kind) in enumerate(zip(recording.labels, kinds, strict=True)):
        if kind in SENSOR_TYPES and label not in recording.bads:
            sets[SENSOR_TYPES[kind], recording.at_rate_of([index]).sfreq].append(label)
    best = max(sets, key=lambda key: (key[0] == "eeg", len(sets[key]), key[1]))
    source = replace(source, channels=sets[best])
    return source, Header(source).open()


def _digests(x: Floats) -> tuple[str, ...]:
    """Hash each channel. A nearly flat one gets "", since it could equal another by chance."""
    if not len(x):
        return ()
    varies = (np.diff(x, axis=0) != 0).sum(axis=0) > len(x) / 4
    varies &= np.isfinite(x).all(axis=0)
    return tuple(digest(channel) if varies[index] else "" for index, channel in enumerate(x.T))


def list_files(headers: Sequence[Header], among: Sequence[Header]) -> str:
    names = short_names(header.source.path for header in among)
    return shorten([names[header.source.path] for header in headers], 3)


def list_rates(headers: Iterable[Header]) -> str:
    rates = {f"{header.sfreq:g}" for header in headers if not header.error}
    return shorten(sorted(rates, key=float))
