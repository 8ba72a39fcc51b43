"""An opened file: what it holds, and a way to read part of it."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from eeginfo.arrays import Floats

Reader = Callable[[Sequence[int], int, int], Floats]

TRUNCATED = "the file is shorter than its header says, and was read as far as it goes"


@dataclass(frozen=True)
class Mark:
    """An annotation over the samples first to stop - 1. A point in time has first == stop."""

    first: int
    stop: int
    description: str


@dataclass
class Recording:
    """`read(channels, first, stop)` gives samples x channels, in microvolts (femtotesla for MEG).

    `joins` are the samples that do not follow the one before in time. `clock` has the sample and
    the time at which the record resumes after each gap of known length. A file whose channels can
    differ in rate has `narrow`, which gives it at the rate of the given ones. Channels
    `at_other_rates` cannot be read.
    """

    labels: list[str]
    kinds: list[str]
    sfreq: float
    length: int
    read: Reader
    marks: list[Mark] = field(default_factory=list)
    joins: list[int] = field(default_factory=list)
    clock: list[tuple[int, float]] = field(default_factory=list)
    bads: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    positions: dict[str, list[float]] = field(default_factory=dict)
    narrow: Callable[[Sequence[int]], "Recording"] | None = None
    at_other_rates: list[int] = field(default_factory=list)

    def sample_at(self, seconds: float) -> int:
        """A time inside a gap gives the first sample after it."""
        knots = [(0, 0.0), *self.clock]
        index = max(0, bisect_right(knots, seconds, key=lambda knot: knot[1]) - 1)
        sample = knots[index][0] + round((seconds - knots[index][1]) * self.sfreq)
        return min(sample, knots[index + 1][0]) if index + 1 < len(knots) else sample

    def time_of(self, sample: int) -> float:
        first, seconds = max(knot for knot in [(0, 0.0), *self.clock] if knot[0] <= sample)
        return seconds + (sample - first) / self.sfreq
