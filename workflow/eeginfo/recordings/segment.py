"""What preparation hands to later jobs, and how it is stored."""

import json
import zipfile
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats
from eeginfo.core.files import atomically
from eeginfo.core.notices import Notice
from eeginfo.core.records import from_mapping
from eeginfo.recordings.trials import Timing

DEFICIENT, NEARLY_DEFICIENT, LOOP = RANK_KINDS = "rank_deficient", "rank_marginal", "bipolar_loop"


@dataclass(frozen=True)
class Dependence:
    """How many of an epoch's channels are independent. `deficient` says why that is not all.

    `doubts` concern a rank that is only just full.
    """

    rank: int
    deficient: tuple[Notice, ...] = ()
    doubts: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Segment:
    """One variant of one epoch, as samples x channels in microvolts.

    `notes` concern every value that is computed from it. `passband` and `stopbands` say in Hz what
    the filters left of it. `repeat` numbers the surrogates of one epoch. If there are `core`
    columns, the `dependence` is theirs. A trial has its `timing`, and `x` is its whole span.
    """

    x: Floats
    sfreq: float
    dependence: Dependence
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

    @property
    def response(self) -> "Segment":
        """What most measures see of a trial. An epoch is seen whole."""
        return replace(self, x=self.response_samples, timing=None) if self.timing else self

    @property
    def response_samples(self) -> Floats:
        return self.x[self.timing.rows(self.timing.response, self.sfreq)] if self.timing else self.x

    @property
    def baseline(self) -> Floats:
        """A copy, which is empty for an epoch."""
        rows = self.timing.rows(self.timing.baseline, self.sfreq) if self.timing else slice(0)
        return self.x[rows].copy()

    def seen_by(self, takes_core: bool) -> "Segment":
        """What a measure of all channels together gets, or else one of single channels."""
        if not self.core:
            return self
        if not takes_core:
            return replace(self, core=[], dependence=Dependence(self.x.shape[-1]))
        x, names = (
            np.ascontiguousarray(self.x[..., self.core]),
            [self.channels[n] for n in self.core],
        )
        return replace(self, x=x, channels=names, core=[])

    @property
    def remarks(self) -> list[Notice]:
        """All that a reader of its values should know, short of a deficient rank."""
        return [*self.notes, *self.dependence.doubts]


class SegmentList:
    """Takes segments as a `SegmentWriter` does, and holds them in memory."""

    def __init__(self) -> None:
        self.kept: list[Segment] = []
        self._waiting: list[Segment] = []

    def add(self, segment: Segment) -> None:
        self._waiting.append(segment)

    def settle(self, keep: bool) -> None:
        self.kept += self._waiting if keep else []
        self._waiting = []

    def discard(self, trials: Container[tuple[object, ...]]) -> None:
        self.kept = [
            s for s in self.kept if (s.subject, s.condition, s.path, s.start) not in trials
        ]


class SegmentWriter:
    """Writes an .npz file one segment at a time, so that a job never holds them all.

    Of a window that overlaps the one before, only the samples that follow it are stored.
    """

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._index: list[dict[str, object] | None] = []
        self._settled = 0
        self._last: dict[str, Segment] = {}

    def add(self, segment: Segment) -> None:
        shared = 0 if segment.timing else _overlap(self._last.get(segment.variant), segment)
        self._last[segment.variant] = segment
        self._write(f"x{len(self._index)}", segment.x[shared:])
        fields = {name: value for name, value in vars(segment).items() if name != "x"}
        self._index.append(fields | ({"shared": shared} if shared else {}))

    def settle(self, keep: bool) -> None:
        """Decide on the segments since the last call, as a file can fail after its first epochs."""
        if not keep:
            self._index[self._settled :] = [None] * (len(self._index) - self._settled)
        self._settled, self._last = len(self._index), {}

    def discard(self, trials: Container[tuple[object, ...]]) -> None:
        """Those with one of these subjects, conditions, paths and starts."""
        for number, own in enumerate(self._index):
            if own and (own["subject"], own["condition"], own["path"], own["start"]) in trials:
                self._index[number] = None

    def finish(self) -> None:
        self._write("index", json.dumps(self._index, default=vars))

    def _write(self, name: str, array: ArrayLike) -> None:
        with self._archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            np.save(member, array, allow_pickle=False)


def _overlap(earlier: Segment | None, later: Segment) -> int:
    """How many of its first samples are the last of the earlier one."""
    if not earlier or earlier.x.shape != later.x.shape or later.start < earlier.start:
        return 0
    expected = len(later.x) - round((later.start - earlier.start) * later.sfreq)
    counts = (n for n in (expected, expected - 1, expected + 1) if 0 < n <= len(later.x))
    return next((n for n in counts if np.array_equal(earlier.x[-n:], later.x[:n])), 0)


@contextmanager
def segment_writer(path: Path) -> Iterator[SegmentWriter]:
    with atomically(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        writer = SegmentWriter(archive)
        yield writer
        writer.finish()


def load_segments(path: Path, variant: str | None = None) -> Iterator[Segment]:
    last: dict[str, Floats] = {}
    with np.load(path) as stored:
        for number, fields in enumerate(json.loads(stored["index"].item())):
            if fields and variant in (None, fields["variant"]):
                x = stored[f"x{number}"]
                if shared := fields.pop("shared", 0):
                    x = np.concatenate([last[fields["variant"]][-shared:], x])
                last[fields["variant"]] = x.copy()
                yield from_mapping(Segment, fields | {"x": x})
