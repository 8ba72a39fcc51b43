"""A researcher's decision to drop or keep a subject, recording, channel, span or component."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Literal, Protocol

from eeginfo.errors import Problem, shorten

DROP, KEEP = "drop", "keep"
# The kind of the problem of a recording that is left out on request, which stops no run.
BY_DECISION = "dropped_by_decision"
MAX_LINES_NAMED = 12
Kind = Literal["subject", "recording", "channel", "span", "component"]


@dataclass(frozen=True)
class Decision:
    """One row of the sheet `decisions`.

    It lacks its line number, so that a new row above it does not rerun its subject.

    Attributes:
        path: Spelled as the `Source.path` that it matches. Empty if it holds for all of the
            subject's recordings.
        onset, duration: In seconds of the file.
        component_map: If given, it tells the component, whatever number that has by now.
    """

    action: str
    reason: str
    subject: str
    path: str = ""
    channel: str = ""
    onset: float | None = None
    duration: float | None = None
    component: int | None = None
    component_map: str = ""

    @property
    def kind(self) -> Kind:
        if self.channel:
            return "channel"
        if self.onset is not None:
            return "span"
        if self.component is not None:
            return "component"
        return "recording" if self.path else "subject"

    @property
    def scope(self) -> str:
        """What it is about, in words, such as "channel Fz of rest.edf"."""
        whole = PurePath(self.path).name if self.path else f"subject {self.subject}"
        if self.channel:
            return f"channel {self.channel} of {whole}"
        if self.onset is not None:
            return f"{self.onset:g} to {self.onset + (self.duration or 0):g} s of {whole}"
        if self.component is not None:
            return f"component {self.component} of {whole}"
        return whole


@dataclass(frozen=True)
class DecisionRow:
    """A row of the sheet as it is written, and what it decides in one study.

    Attributes:
        line: As in "line 3".
        cells: By the `name_key` of their column, with the user's further columns.
        decisions: One for each subject whom the row concerns, since a file may serve several.
            Empty if the row is about a recording that the study does not analyse.
        mismatch: Why the row matches nothing in this study. It may still match in another.
    """

    sheet: str
    line: str
    cells: dict[str, str]
    decisions: tuple[Decision, ...] = ()
    mismatch: Problem | None = None

    @property
    def place(self) -> str:
        return f"{self.sheet}, {self.line}"

    @property
    def key(self) -> tuple[str, str]:
        """Identifies the row in all studies, however they spell the sheet's path."""
        return os.path.realpath(self.sheet), self.line


def with_lines(faults: Iterable[tuple[str, str, Problem]]) -> list[Problem]:
    """Return each distinct problem once, placed at all its lines. A fault starts with the sheet."""
    lines: dict[tuple[str, Problem], dict[str, None]] = defaultdict(dict)
    for sheet, line, problem in faults:
        lines[sheet, problem][line] = None
    return [
        replace(problem, place=f"{sheet}, {shorten(list(places), MAX_LINES_NAMED)}")
        for (sheet, problem), places in lines.items()
    ]


class Decided(Protocol):
    """A `Source`, whose module imports this one."""

    @property
    def decisions(self) -> tuple[Decision, ...]: ...


def is_dropped(source: Decided) -> Decision | None:
    """Return the decision that drops this recording, or None."""
    return dropping(source.decisions)


def dropping(decisions: Sequence[Decision]) -> Decision | None:
    """Return the one of a recording's decisions that drops it. Its own beats its subject's."""
    decision = _first_of(decisions, "recording") or _first_of(decisions, "subject")
    return decision if decision and decision.action == DROP else None


def is_kept(source: Decided, kind: Kind = "recording") -> Decision | None:
    """Return the decision that keeps this recording, or with `kind` its subject, or None."""
    decision = _first_of(source.decisions, kind)
    return decision if decision and decision.action == KEEP else None


def _first_of(decisions: Sequence[Decision], kind: Kind) -> Decision | None:
    return next((decision for decision in decisions if decision.kind == kind), None)
