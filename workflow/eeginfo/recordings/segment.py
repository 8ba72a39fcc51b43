"""What preparation hands to later jobs, and how it is stored."""

import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats
from eeginfo.core.files import atomically
from eeginfo.core.notices import Notice
from eeginfo.core.records import from_mapping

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
    columns, the `dependence` is theirs.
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


class SegmentWriter:
    """Writes an .npz file one segment at a time, so that a job never holds them all."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._index: list[dict[str, object] | None] = []
        self._settled = 0

    def add(self, segment: Segment) -> None:
        self._write(f"x{len(self._index)}", segment.x)
        self._index.append({name: value for name, value in vars(segment).items() if name != "x"})

    def settle(self, keep: bool) -> None:
        """Decide on the segments since the last call, as a file can fail after its first epochs."""
        if not keep:
            self._index[self._settled :] = [None] * (len(self._index) - self._settled)
        self._settled = len(self._index)

    def finish(self) -> None:
        self._write("index", json.dumps(self._index, default=vars))

    def _write(self, name: str, array: ArrayLike) -> None:
        with self._archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            np.save(member, array, allow_pickle=False)


@contextmanager
def segment_writer(path: Path) -> Iterator[SegmentWriter]:
    with atomically(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        writer = SegmentWriter(archive)
        yield writer
        writer.finish()


def load_segments(path: Path, variant: str | None = None) -> Iterator[Segment]:
    with np.load(path) as stored:
        for number, fields in enumerate(json.loads(stored["index"].item())):
            if fields and variant in (None, fields["variant"]):
                yield from_mapping(Segment, fields | {"x": stored[f"x{number}"]})
