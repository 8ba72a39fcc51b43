"""Open each file as the workflow would, and summarise its header, events and a few samples."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.defects import digest
from eeginfo.recordings.events.counts import Events, count_events
from eeginfo.recordings.io.annotations import find_boundaries
from eeginfo.recordings.io.channel_types import INTRACRANIAL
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

    `source.sfreq` is unset if the file states another rate. `longest_stretch` is the first and stop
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
    """Read one file at `sfreq`, unless it states another rate."""
    source = Source("", "", str(path), 0, bids=bids)
    header = _read(replace(source, sfreq=sfreq))
    if sfreq and header.error and not isinstance((as_stated := _read(source)).error, NoRate):
        return as_stated
    return header


def _read(source: Source) -> Header:
    try:
        selection = Header(source).open()
        recording, chosen = selection.recording, selection.chosen
        first = max(0, (recording.length - DIGEST_SAMPLES) // 2)
        x = selection.read_channels(chosen, first, min(first + DIGEST_SAMPLES, recording.length))
        events = count_events(recording)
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
