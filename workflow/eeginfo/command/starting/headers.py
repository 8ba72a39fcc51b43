"""Open each file as a run would, and keep what its header says."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from eeginfo.errors import InputError
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import select
from eeginfo.recordings.reading.failures import NoRate
from eeginfo.recordings.reading.marks import joins_of
from eeginfo.recordings.reading.recording import Filters
from eeginfo.recordings.source import Preparation, Source

EVERY_CHANNEL = Preparation(None, None, (None, None), None, {})


@dataclass(frozen=True)
class Header:
    """`stretch` has the first and the stop sample of the longest unbroken part.

    `source.sfreq` is set only if the file states no rate. A file with an `error` has no channels.
    """

    source: Source
    channels: tuple[str, ...] = ()
    sfreq: float = 0
    stretch: tuple[int, int] = (0, 0)
    filters: Filters = field(default_factory=Filters)
    error: InputError | None = None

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
    except InputError as error:
        return Header(source, error=error.with_traceback(None))
    recording = selection.recording
    pieces = pairwise([0, *joins_of(recording), recording.length])
    longest = max(pieces, key=lambda piece: piece[1] - piece[0])
    return Header(
        source,
        tuple(selection.labels),
        recording.sfreq,
        longest,
        recording.filters_of(selection.chosen),
    )
