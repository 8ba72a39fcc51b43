"""Open each file as a run would, and keep what its header and a little of its signal say."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.cli.init.markers import Markers, markers_in
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.defects import digest
from eeginfo.recordings.io.failures import NoRate
from eeginfo.recordings.io.kinds import INTRACRANIAL
from eeginfo.recordings.io.marks import joins_of
from eeginfo.recordings.io.recording import Filters
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import select
from eeginfo.recordings.source import Preparation, Source, microvolts_per

EVERY_CHANNEL = Preparation(None, None, (None, None), None, {})
GLIMPSE_SAMPLES = 200


@dataclass(frozen=True)
class Header:
    """`stretch` has the first and the stop sample of the longest unbroken part.

    `source.sfreq` is set only if the file states no rate. A file with an `error` has no channels.
    `digests` stand for a few samples from the middle of each channel, and are empty for a flat one.
    """

    source: Source
    channels: tuple[str, ...] = ()
    sfreq: float = 0
    stretch: tuple[int, int] = (0, 0)
    filters: Filters = field(default_factory=Filters)
    error: InputError | None = None
    has_unit: bool = False
    is_intracranial: bool = False
    digests: tuple[str, ...] = ()
    markers: Markers = field(default_factory=Markers)

    @property
    def problem(self) -> str:
        return " ".join(self.error.problems) if self.error else ""

    @property
    def seconds(self) -> float:
        return (self.stretch[1] - self.stretch[0]) / self.sfreq

    def open(self) -> Selection:
        return select(self.source, EVERY_CHANNEL)


def read_header(path: Path, bids: bool, sfreq: float | None) -> Header:
    source = Source("", "", str(path), 0, bids=bids)
    header = _read(source)
    if sfreq and isinstance(header.error, NoRate):
        return _read(replace(source, sfreq=sfreq))
    return header


def _read(source: Source) -> Header:
    try:
        selection = Header(source).open()
        recording, chosen = selection.recording, selection.chosen
        first = max(0, (recording.length - GLIMPSE_SAMPLES) // 2)
        x = selection.read_channels(chosen, first, min(first + GLIMPSE_SAMPLES, recording.length))
        markers = markers_in(recording)
    except InputError as error:
        return Header(source, error=error.with_traceback(None))
    pieces = pairwise([0, *joins_of(recording), recording.length])
    unit = recording.units.get(chosen[0], "")
    return Header(
        source,
        tuple(selection.labels),
        recording.sfreq,
        max(pieces, key=lambda piece: piece[1] - piece[0]),
        recording.filters_of(chosen),
        has_unit=bool(microvolts_per(unit)) or not selection.is_scalp_voltage,
        is_intracranial=recording.kinds[chosen[0]] in INTRACRANIAL,
        digests=_digests(x),
        markers=markers,
    )


def _digests(x: Floats) -> tuple[str, ...]:
    """A channel that hardly moves equals another by chance."""
    if not len(x):
        return ()
    moves = (np.diff(x, axis=0) != 0).sum(axis=0) > len(x) / 4
    moves &= np.isfinite(x).all(axis=0)
    return tuple(digest(own) if moving else "" for own, moving in zip(x.T, moves, strict=True))


def names_of(headers: Sequence[Header]) -> str:
    return shorten([_short(header) for header in headers], 3)


def rates_of(headers: Iterable[Header]) -> str:
    rates = {f"{header.sfreq:g}" for header in headers if not header.problem}
    return shorten(sorted(rates, key=float))


def _short(header: Header) -> str:
    path = Path(header.source.path)
    return f"{path.parent.name}/{path.name}" if path.stem == "*" else path.name
