"""A trial's span, baseline and response window, as half-open intervals in s from its event."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from eeginfo.errors import InputError, Problem

Times = Sequence[float]

DEFAULT_SPAN = (-0.4, 0.6)
DEFAULT_BASELINE = (-0.4, -0.05)
DEFAULT_RESPONSE = (0.0, 0.3)
# A time within this fraction of a sampling interval of a sample counts as that sample's time.
SAMPLE_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Timing:
    """The time axis of one trial or average.

    Attributes:
        first: The time of its first sample.
        averaged: The number of trials in an average, 0 if unknown, and None for a single trial.
    """

    first: float
    baseline: Times
    response: Times
    averaged: int | None = None

    def rows(self, times: Times, sfreq: float) -> slice:
        """Return the rows of the samples from `times[0]` up to `times[1]`."""
        first, stop = (max(0, first_sample_from(time - self.first, sfreq)) for time in times)
        return slice(first, stop)


@dataclass(frozen=True)
class Trials:
    """The `trials` settings.

    Attributes:
        span: None takes the default, or all of a stored trial.
        baseline, response: None takes the part of the default that lies within the span. An
            edge of None is the span's, as in MNE.
        bridge: The interval around each marker that is replaced by a straight line.
        refilter: Apply the passband to stored trials and averages too.
    """

    span: Times | None = None
    baseline: Sequence[float | None] | None = None
    response: Sequence[float | None] | None = None
    subtract_baseline: bool = True
    bridge: Times | None = None
    refilter: bool = False

    def leaves_unfiltered(self, stored: Iterable[str]) -> bool:
        """Return whether no recording gets the passband, given each one's `Report.stored`."""
        return not self.refilter and all(stored)

    def timing(
        self, first: float, stop: float, slack: float, averaged: int | None = None
    ) -> Timing:
        """Return the timing of a trial from `first` to `stop`, or raise if a window does not fit.

        The baseline and the response must each last at least `slack` seconds, usually one sample,
        and may pass the trial's ends by that much.
        """
        windows = {}
        problems = []
        for name, default in {"baseline": DEFAULT_BASELINE, "response": DEFAULT_RESPONSE}.items():
            given = getattr(self, name)
            if given:
                given = (
                    first if given[0] is None else given[0],
                    stop if given[1] is None else given[1],
                )
            low, high = given or (max(default[0], first), min(default[1], stop))
            windows[name] = [low, high]
            is_outside = low < first - slack or high > stop + slack
            is_empty = high - low < slack or high <= low
            if is_outside or is_empty:
                low, high = given or default
                problems.append(
                    Problem(
                        f"{name}_outside_span",
                        f"the {name}, {low:g} to {high:g} s, does not lie within the trials' span "
                        f"of {first:.4g} to {stop:.4g} s, or holds no sample.",
                        f"Change `trials.{name}`.",
                    )
                )
        if problems:
            raise InputError(problems)
        return Timing(first, windows["baseline"], windows["response"], averaged)


def first_sample_from(seconds: float, sfreq: float) -> int:
    """Return the index of the first sample at or after this time, where sample 0 is at 0 s."""
    return math.ceil(seconds * sfreq - SAMPLE_TOLERANCE)
