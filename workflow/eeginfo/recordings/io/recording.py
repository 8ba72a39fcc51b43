"""An opened file: all that it and its sidecars state, and a way to read part of it."""

import sys
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice

Reader = Callable[[Sequence[int], int, int], Floats]

RATE_TOLERANCE = 1e-4
TRUNCATED = Notice(
    "file_length", "the file is shorter than its header says, and was read as far as it goes"
)
# The fields that count in samples, and so change with the rate.
OF_THE_RATE = ("sfreq", "length", "read", "marks", "joins", "clock", "at_other_rates")


@dataclass(frozen=True)
class Mark:
    """An annotation over the samples first to stop - 1. A point in time has first == stop."""

    first: int
    stop: int
    description: str


@dataclass(frozen=True)
class Filters:
    """In Hz. None where the file states none."""

    highpass: float | None = None
    lowpass: float | None = None


@dataclass
class Recording:
    """`read(channels, first, stop)` gives samples x channels, in microvolts (femtotesla for MEG).

    `units` and `filters` are as stated, by the channel's index, and so is the `reference`.
    `positions` are by label, to the right, front and top if their `frame` is the head's.
    `trials` lie end to end. `trial_times` has the time of each one's first sample from its event,
    if the file states it. Where they are averages, `averaged` counts their trials; 0 is unknown.
    `started` is the time of the first sample, and `lead` the seconds cropped off before it.

    `joins` are the other samples that do not follow the one before in time. `clock` has the sample
    and the time at which the record resumes after each gap of known length. A file whose channels
    can differ in rate has `narrow`, for `at_rate_of`. Channels `at_other_rates` cannot be read.
    """

    labels: list[str]
    kinds: list[str]
    sfreq: float
    length: int
    read: Reader
    units: dict[int, str] = field(default_factory=dict)
    filters: dict[int, Filters] = field(default_factory=dict)
    reference: str = ""
    bads: list[str] = field(default_factory=list)
    positions: dict[str, list[float]] = field(default_factory=dict)
    frame: str = ""
    trials: list[range] = field(default_factory=list)
    trial_times: list[float] = field(default_factory=list)
    averaged: list[int] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    joins: list[int] = field(default_factory=list)
    clock: list[tuple[int, float]] = field(default_factory=list)
    started: datetime | None = None
    lead: float = 0.0
    notes: list[Notice] = field(default_factory=list)
    narrow: Callable[[Sequence[int]], "Recording"] | None = None
    at_other_rates: list[int] = field(default_factory=list)

    def note(self, kind: str, cause: str, cure: str = "") -> None:
        self.notes.append(Notice(kind, cause, cure))

    def filters_of(self, channels: Sequence[int]) -> Filters:
        """The narrowest band among them."""
        stated = [self.filters.get(channel, Filters()) for channel in channels]
        highpass = max((own.highpass for own in stated if own.highpass), default=None)
        return Filters(highpass, min((own.lowpass for own in stated if own.lowpass), default=None))

    def at_rate_of(self, channels: Sequence[int]) -> "Recording":
        if not self.narrow:
            return self
        narrowed = self.narrow(channels)
        timing = {name: getattr(narrowed, name) for name in OF_THE_RATE}
        return replace(self, **timing, notes=self.notes + narrowed.notes)

    def sample_at(self, seconds: float) -> int:
        """A time inside a gap gives the first sample after it."""
        index = bisect_right(self.clock, seconds, key=lambda knot: knot[1])
        first, start = self.clock[index - 1] if index else (0, 0.0)
        sample = first + round(min((seconds - start) * self.sfreq, sys.maxsize))
        return min(sample, self.clock[index][0]) if index < len(self.clock) else sample

    def time_of(self, sample: int) -> float:
        index = bisect_right(self.clock, sample, key=lambda knot: knot[0])
        first, start = self.clock[index - 1] if index else (0, 0.0)
        return start + (sample - first) / self.sfreq
