"""What preparation hands to later jobs, and how it is stored."""

import json
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats
from eeginfo.core.files import atomically


@dataclass(frozen=True)
class Segment:
    """One variant of one recording, as samples x channels in microvolts.

    `notes` concern every value that is computed from it.
    """

    subject: str
    condition: str
    variant: str
    sfreq: float
    rank: int
    x: Floats
    notes: list[str] = field(default_factory=list)
    dependent_channels: str = ""

    @property
    def rank_problem(self) -> str:
        """Empty when the channels are independent."""
        channels = self.x.shape[1]
        if self.rank == channels:
            return ""
        return (
            f"the {channels} channels are rank-deficient (rank {self.rank}), as after an average "
            "reference, ICA cleaning, interpolation or an electrode bridge; leave "
            f"{channels - self.rank} of these out: {self.dependent_channels}"
        )


@contextmanager
def segment_writer(path: Path) -> Iterator[Callable[[Segment], None]]:
    """Writes an .npz file one segment at a time, so that a job never holds them all."""
    index: list[dict[str, object]] = []
    with atomically(path) as partial, zipfile.ZipFile(partial, "w") as archive:

        def add(name: str, array: ArrayLike) -> None:
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)

        def keep(segment: Segment) -> None:
            add(f"x{len(index)}", segment.x)
            index.append({name: value for name, value in vars(segment).items() if name != "x"})

        yield keep
        add("index", json.dumps(index))


def load_segments(path: Path, variant: str | None = None) -> Iterator[Segment]:
    with np.load(path) as stored:
        for number, fields in enumerate(json.loads(stored["index"].item())):
            if variant in (None, fields["variant"]):
                yield Segment(**fields, x=stored[f"x{number}"])
