"""What preparation hands to later jobs, and how it is stored."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.arrays import Floats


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

    @property
    def key(self) -> dict[str, str]:
        return {"subject": self.subject, "condition": self.condition, "variant": self.variant}

    @property
    def rank_problem(self) -> str:
        """Empty when the channels are independent."""
        channels = self.x.shape[1]
        if self.rank == channels:
            return ""
        return (
            f"the {channels} channels are rank-deficient (rank {self.rank}), as after an average "
            "reference, ICA cleaning, interpolation or an electrode bridge; leave "
            f"{channels - self.rank} of the channels involved out of `channels`"
        )


def save_segments(path: Path, segments: Sequence[Segment]) -> None:
    index = [{**s.key, "sfreq": s.sfreq, "rank": s.rank, "notes": s.notes} for s in segments]
    arrays: dict[str, Any] = {f"x{number}": s.x for number, s in enumerate(segments)}
    np.savez(path, index=json.dumps(index), **arrays)


def load_segments(path: Path) -> Iterator[Segment]:
    with np.load(path) as stored:
        for number, fields in enumerate(json.loads(stored["index"].item())):
            yield Segment(**fields, x=stored[f"x{number}"])
