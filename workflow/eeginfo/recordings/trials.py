"""Where a trial's parts lie, in seconds from its event. Every span is half-open."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from eeginfo.errors import InputError, Problem

Times = Sequence[float]

SPAN, BASELINE, RESPONSE = (-0.4, 0.6), (-0.4, -0.05), (0.0, 0.3)
# In samples. A time this near to a sample is that sample's.
ROUNDING = 1e-4


@dataclass(frozen=True)
class Timing:
    """`first` is the time of a trial's first sample.

    `averaged` counts the trials in an average. It is None for one trial, and 0 if it is unknown.
    """

    first: float
    baseline: Times
    response: Times
    averaged: int | None = None

    def rows(self, times: Times, sfreq: float) -> slice:
        first, stop = (max(0, samples_before(time - self.first, sfreq)) for time in times)
        return slice(first, stop)


@dataclass(frozen=True)
class Trials:
    """A span that is None takes its default, as far as that lies in the trial.

    `bridge` is cut out around each marker. `refilter` applies the passband to stored trials too.
    """

    span: Times | None = None
    baseline: Times | None = None
    response: Times | None = None
    subtract_baseline: bool = True
    bridge: Times | None = None
    refilter: bool = False

    def leaves_unfiltered(self, stored: Iterable[str]) -> bool:
        """`stored` says of each recording what it holds, and is empty for a continuous one."""
        return not self.refilter and all(stored)

    def timing(
        self, first: float, stop: float, slack: float, averaged: int | None = None
    ) -> Timing:
        """For a trial from `first` to `stop`. A part may pass its ends by `slack`, one sample."""
        parts, problems = {}, []
        for name, default in {"baseline": BASELINE, "response": RESPONSE}.items():
            given = getattr(self, name)
            low, high = parts[name] = given or (max(default[0], first), min(default[1], stop))
            if low < first - slack or high > stop + slack or high - low < slack or high <= low:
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
        return Timing(first, list(parts["baseline"]), list(parts["response"]), averaged)


def samples_before(seconds: float, sfreq: float) -> int:
    """The number of the first sample at or after that time."""
    return math.ceil(seconds * sfreq - ROUNDING)
