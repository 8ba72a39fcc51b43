"""A researcher's decision to drop or keep a subject, recording, channel, span or component."""

from dataclasses import dataclass
from typing import Literal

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
