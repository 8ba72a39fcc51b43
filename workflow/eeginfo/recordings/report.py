"""What reading one recording found."""

import math
from dataclasses import dataclass, field

from eeginfo.core.notices import Notice
from eeginfo.errors import Problem

TRIALS, AVERAGES = "trials", "averages"
# The reason of a clean trial that is left out. It is no rejection.
SURPLUS = "another condition has fewer trials"


@dataclass(frozen=True)
class Report:
    """A recording with `problems` is bad. One that could not be opened has no `channels`.

    `seconds` is the file's length. `start`, `samples` and the amplitudes are the first window's.
    `left_out` has the channels that `all` or the average reference passed over, each with why.
    `starts` has every epoch that was looked at, and `reasons` why each was rejected, or nothing.
    `rejection_kinds` maps each of those reasons to its kind, which names no channel.
    `hints` are advice on the recording, where `notes` concern its values.
    `highpass` and `lowpass` are as the file states them. `spectrum` is from before the filters.
    `positions` are the chosen channels' directions from between the ears.
    `offered` are the seconds that the row asks for. `digest` stands for the first window's samples.
    With trials, `stored` says whether the file holds them or their averages, `averaged` counts the
    trials in those, and `span` has the first and the stop time.
    """

    subject: str
    condition: str
    path: str
    problems: list[Problem] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    positions: list[list[float] | None] = field(default_factory=list)
    recorded_sfreq: float = math.nan
    sfreq: float = math.nan
    seconds: float = math.nan
    windows: int = 0
    start: float = math.nan
    samples: int = 0
    median_sd: float = math.nan
    peak: float = math.nan
    clipped_share: float = math.nan
    reference: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    reasons: list[str] = field(default_factory=list)
    hints: list[Notice] = field(default_factory=list)
    core_channels: list[str] = field(default_factory=list)
    interpolated: list[str] = field(default_factory=list)
    highpass: float = math.nan
    lowpass: float = math.nan
    stated_reference: str = ""
    spectrum: list[float] = field(default_factory=list)
    offered: float = math.nan
    digest: str = ""
    stored: str = ""
    averaged: float = math.nan
    span: list[float] = field(default_factory=list)
    rejection_kinds: dict[str, str] = field(default_factory=dict)

    @property
    def trials(self) -> float:
        """How many lie behind its values. NaN for epochs, and for averages that do not say."""
        if self.stored == AVERAGES:
            return self.averaged or math.nan
        return self.windows if self.span else math.nan

    @property
    def kept_starts(self) -> list[float]:
        return [start for start, why in zip(self.starts, self.reasons, strict=True) if not why]
