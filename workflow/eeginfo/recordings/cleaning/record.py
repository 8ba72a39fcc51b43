"""What the rule `clean` hands to later jobs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from eeginfo.core.notices import Notice
from eeginfo.core.records import read_records

Matrix = list[list[float]]


@dataclass(frozen=True)
class Cleaning:
    """The one cleaning of all of a subject's files. Channels go by `keys_of`.

    `channels` are the good ones, in the order of the eye filter and of the weights in
    `interpolated`. `bad` has the reasons, and `labels` the names to show; a bad channel that is not
    interpolated is dropped. `mains` has every line that is notched out.
    `limits` has each chosen channel's usual and highest levels. Only `in_microvolts` may a limit
    be a fixed number.
    """

    subject: str
    channels: list[str] = field(default_factory=list)
    mains: list[float] = field(default_factory=list)
    bad: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    interpolated: dict[str, list[float]] = field(default_factory=dict)
    eye_weights: Matrix = field(default_factory=list)
    eye_patterns: Matrix = field(default_factory=list)
    limits: dict[str, Matrix] = field(default_factory=dict)
    in_microvolts: bool = True
    notes: list[Notice] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def dropped(self) -> list[str]:
        return [key for key in self.bad if key not in self.interpolated]


@dataclass(frozen=True)
class Example:
    """A few seconds of a few channels, and the chosen channels' mean spectrum, before and after."""

    subject: str
    condition: str
    path: str
    times: list[float]
    before: dict[str, list[float]]
    after: dict[str, list[float]]
    frequencies: list[float]
    power_before: list[float]
    power_after: list[float]


def read_cleanings(paths: Iterable[str | Path]) -> dict[str, Cleaning]:
    return {cleaning.subject: cleaning for cleaning in read_records(Cleaning, paths)}
