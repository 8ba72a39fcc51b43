"""A researcher's decision to drop or keep a subject, recording, channel, span or component."""

from dataclasses import dataclass
from typing import Literal, Protocol

DROP, KEEP = "drop", "keep"
Kind = Literal["subject", "recording", "channel", "span", "component"]


@dataclass(frozen=True)
class Decision:
    """One row of the sheet `decisions`.

    It lacks its line number, so that a new row above it does not rerun its subject.

    Attributes:
        path: Spelled as the `Source.path` that it matches. Empty if it holds for all of the
            subject's recordings.
        onset, duration: In seconds of the file.
    """

    action: str
    reason: str
    subject: str
    path: str = ""
    channel: str = ""
    onset: float | None = None
    duration: float | None = None
    component: int | None = None

    @property
    def kind(self) -> Kind:
        if self.channel:
            return "channel"
        if self.onset is not None:
            return "span"
        if self.component is not None:
            return "component"
        return "recording" if self.path else "subject"


@dataclass(frozen=True)
class DecisionRow:
    """A row of the sheet as it is written, and what it decides in one study.

    Attributes:
        place: The sheet and the line, for messages.
        cells: By the `name_key` of their column, with the user's further columns.
        decisions: One for each subject whom the row concerns, since a file may serve several.
            Empty if the row is about a recording that the study does not analyse.
    """

    place: str
    cells: dict[str, str]
    decisions: tuple[Decision, ...] = ()


class Decided(Protocol):
    """A `Source`, whose module imports this one."""

    @property
    def decisions(self) -> tuple[Decision, ...]: ...


def is_dropped(source: Decided) -> Decision | None:
    """Return the decision that drops this recording, or None. Its own row beats its subject's."""
    decision = _first_of(source, "recording") or _first_of(source, "subject")
    return decision if decision and decision.action == DROP else None


def is_kept(source: Decided, kind: Kind = "recording") -> Decision | None:
    """Return the decision that keeps this recording, or with `kind` its subject, or None."""
    decision = _first_of(source, kind)
    return decision if decision and decision.action == KEEP else None


def _first_of(source: Decided, kind: Kind) -> Decision | None:
    return next((decision for decision in source.decisions if decision.kind == kind), None)
