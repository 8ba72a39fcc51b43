"""The records that the rule `clean` stores for later jobs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from eeginfo.core.notices import Notice
from eeginfo.core.records import read_records
from eeginfo.errors import Problem
from eeginfo.recordings.bad_channel import BadChannel
from eeginfo.recordings.cleaning.units import RECORDING, SUBJECT, unit_of
from eeginfo.recordings.decisions import is_dropped
from eeginfo.recordings.source import Source


@dataclass(frozen=True)
class Cleaning:
    """The fitted cleaning that the files of one subject, session or recording share.

    Attributes:
        unit: Which of those it is, as `clean_by` says.
        session: The session's name, if the unit is a session.
        paths, conditions: Those of the rows that it was fitted for.
        bad_channels: Those that are bad in all of them. `Report.bad_channels` has each file's.
        lost_throughout: The keys of the dropped channels that measures of several channels do
            without, since none of the subject's files has them.
        channels: The good channels, named as by `channels.keys_of`.
        parameters: What each step's `apply` takes, by the step's name.
        cells, findings, notes, problems: Collected from each step's `Fit`.
        rejects_epochs: False to clean epochs again that have already been accepted.
    """

    subject: str
    channels: list[str] = field(default_factory=list)
    parameters: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, object] = field(default_factory=dict)
    findings: list[str] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    rejects_epochs: bool = True
    unit: str = SUBJECT
    session: str = ""
    paths: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)
    bad_channels: list[BadChannel] = field(default_factory=list)
    lost_throughout: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        """What tells it from the subject's other cleanings: the session, the path or nothing."""
        return self.paths[0] if self.unit == RECORDING else self.session


@dataclass(frozen=True)
class Example:
    """A few seconds of a few channels, and the mean power spectrum, before and after cleaning."""

    subject: str
    condition: str
    path: str
    times: list[float]
    before: dict[str, list[float]]
    after: dict[str, list[float]]
    frequencies: list[float]
    power_before: list[float]
    power_after: list[float]
    session: str = ""


class Cleanings:
    """Fitted cleanings, looked up by the row of the sheet that they apply to."""

    def __init__(self, cleanings: Iterable[Cleaning] = ()) -> None:
        self._by_unit = {(cleaning.subject, cleaning.name): cleaning for cleaning in cleanings}
        self.unit = next((cleaning.unit for cleaning in self), SUBJECT)

    def __iter__(self) -> Iterator[Cleaning]:
        return iter(self._by_unit.values())

    def of(self, source: Source) -> Cleaning | None:
        """Return the cleaning of this source, or None if it is not cleaned."""
        return None if is_dropped(source) else self._by_unit.get(unit_of(source, self.unit))


def read_cleanings(paths: Iterable[str | Path]) -> Cleanings:
    return Cleanings(read_records(Cleaning, paths))
