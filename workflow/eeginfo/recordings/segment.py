"""A prepared epoch, and the .npz file in which epochs pass from one job to the next."""

import json
import zipfile
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats
from eeginfo.core.files import atomically
from eeginfo.core.notices import Notice
from eeginfo.core.records import from_mapping
from eeginfo.recordings.trials import Timing

# The kinds of the notices on rank.
DEFICIENT, NEARLY_DEFICIENT, LOOP = "rank_deficient", "rank_marginal", "bipolar_loop"
RANK_KINDS = (DEFICIENT, NEARLY_DEFICIENT, LOOP)

# An epoch's subject, condition, path and start.
EpochKey = tuple[str, str, str, float]


@dataclass(frozen=True)
class ChannelRank:
    """The rank of an epoch's channels, and the notices on it.

    `deficient` explains a rank that is not full. `doubts` warn that it may be full only because
    of noise.
    """

    rank: int
    deficient: tuple[Notice, ...] = ()
    doubts: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class LostChannel:
    """A chosen channel that a file lost. Without `core_channels`, all count as in the core."""

    name: str
    in_core: bool


@dataclass(frozen=True, kw_only=True)
class Segment:
    """One variant of one epoch, as samples x channels in microvolts.

    Attributes:
        dependence: The rank of the `core` columns if there are any, and else of all.
        start: In seconds of the file.
        notes: Warnings that concern every value computed from it.
        passband, stopbands: The frequencies that the filters kept and removed, in Hz.
        repeat: Numbers the surrogates of one epoch.
        core: The columns that multichannel measures use. Empty means all.
        timing: Only a trial has one. `x` is then its whole span, including the baseline.
        eye_fields: Fields x channels, which span what blinks and saccades add. Empty if unknown.
        lacking: The bad channels without which multichannel measures leave the epoch out.
        part: Which of the sources of its subject and condition it comes from, counted from 1.
    """

    x: Floats
    sfreq: float
    dependence: ChannelRank
    subject: str = ""
    condition: str = ""
    variant: str = ""
    path: str = ""
    start: float = 0.0
    notes: list[Notice] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    passband: list[float | None] = field(default_factory=lambda: [None, None])
    stopbands: list[list[float]] = field(default_factory=list)
    filter_order: int = 4
    repeat: int = 0
    core: list[int] = field(default_factory=list)
    timing: Timing | None = None
    eye_fields: list[list[float]] = field(default_factory=list)
    lacking: list[LostChannel] = field(default_factory=list)
    part: int = 1

    @property
    def response(self) -> "Segment":
        """A trial cropped to its response window, as most measures take it, or a whole epoch."""
        return replace(self, x=self.response_samples, timing=None) if self.timing else self

    @property
    def response_samples(self) -> Floats:
        return self.x[self.timing.rows(self.timing.response, self.sfreq)] if self.timing else self.x

    @property
    def baseline(self) -> Floats:
        """A copy of the samples of a trial's baseline. Empty for a plain epoch."""
        rows = self.timing.rows(self.timing.baseline, self.sfreq) if self.timing else slice(0)
        return self.x[rows].copy()

    def for_measure(self, uses_core_channels: bool) -> "Segment":
        """Return the segment as a measure gets it.

        A multichannel measure (`uses_core_channels`) gets only the core channels. A single-channel
        measure gets all channels, without the notices on the core's rank.
        """
        if not self.core:
            return self
        if not uses_core_channels:
            return replace(self, core=[], dependence=ChannelRank(self.x.shape[-1]))
        x = np.ascontiguousarray(self.x[..., self.core])
        names = [self.channels[column] for column in self.core]
        lacking = [channel for channel in self.lacking if channel.in_core]
        return replace(self, x=x, channels=names, core=[], eye_fields=[], lacking=lacking)

    @property
    def remarks(self) -> list[Notice]:
        """The warnings on its values, except those on a deficient rank."""
        return [*self.notes, *self.dependence.doubts]


class SegmentList:
    """Collects segments in memory, with the methods of a `SegmentWriter`."""

    def __init__(self) -> None:
        self.kept: list[Segment] = []
        self._pending: list[Segment] = []

    def add(self, segment: Segment) -> None:
        self._pending.append(segment)

    def resolve_pending(self, keep: bool) -> None:
        if keep:
            self.kept += self._pending
        self._pending = []

    def discard(self, epochs: Container[EpochKey]) -> None:
        self.kept = [
            segment
            for segment in self.kept
            if (segment.subject, segment.condition, segment.path, segment.start) not in epochs
        ]


class SegmentWriter:
    """Writes an .npz file one segment at a time, so that a job never holds them all.

    Samples go into the members x0, x1, ... and the other fields into `index`, a JSON list in which
    a discarded segment is null. If a segment overlaps the previous one of its variant, only its
    new samples are stored, and `shared` in the index counts the rest.
    """

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._index: list[dict[str, Any] | None] = []
        self._first_pending = 0
        self._previous: dict[str, Segment] = {}

    def add(self, segment: Segment) -> None:
        previous = self._previous.get(segment.variant)
        shared = _shared_samples(previous, segment) if previous and not segment.timing else 0
        self._previous[segment.variant] = segment
        self._write(f"x{len(self._index)}", segment.x[shared:])
        entry = {name: value for name, value in vars(segment).items() if name != "x"}
        if shared:
            entry["shared"] = shared
        self._index.append(entry)

    def resolve_pending(self, keep: bool) -> None:
        """Keep or discard the segments added since the last call.

        A file can turn out to be bad after its first epochs have been written.
        """
        if not keep:
            for number in range(self._first_pending, len(self._index)):
                self._index[number] = None
        self._first_pending = len(self._index)
        self._previous = {}

    def discard(self, epochs: Container[EpochKey]) -> None:
        """Discard every variant of these epochs."""
        key_of = itemgetter("subject", "condition", "path", "start")
        for number, entry in enumerate(self._index):
            if entry and key_of(entry) in epochs:
                self._index[number] = None

    def finish(self) -> None:
        self._write("index", json.dumps(self._index, default=vars))

    def _write(self, name: str, array: ArrayLike) -> None:
        with self._archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            np.save(member, array, allow_pickle=False)


def _shared_samples(earlier: Segment, later: Segment) -> int:
    """Count the samples at the start of `later` that exactly repeat the end of `earlier`."""
    if earlier.x.shape != later.x.shape or later.start < earlier.start:
        return 0
    expected = len(later.x) - round((later.start - earlier.start) * later.sfreq)
    # After resampling, the starts give the overlap only to within a sample.
    for count in (expected, expected - 1, expected + 1):
        if 0 < count <= len(later.x) and np.array_equal(earlier.x[-count:], later.x[:count]):
            return count
    return 0


@contextmanager
def segment_writer(path: Path) -> Iterator[SegmentWriter]:
    """Open a `SegmentWriter`, whose file appears at `path` only once it is complete."""
    with atomically(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        writer = SegmentWriter(archive)
        yield writer
        writer.finish()


def load_segments(path: Path, variant: str | None = None) -> Iterator[Segment]:
    """Yield the segments that a `SegmentWriter` stored, or only those of one variant."""
    previous: dict[str, Floats] = {}
    with np.load(path) as stored:
        for number, entry in enumerate(json.loads(stored["index"].item())):
            if entry and variant in (None, entry["variant"]):
                x = stored[f"x{number}"]
                if shared := entry.pop("shared", 0):
                    x = np.concatenate([previous[entry["variant"]][-shared:], x])
                previous[entry["variant"]] = x.copy()  # the caller may change x in place
                yield from_mapping(Segment, entry | {"x": x})
