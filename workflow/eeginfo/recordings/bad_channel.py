"""The record of a bad channel, and of what was done about it."""

from dataclasses import dataclass

INTERPOLATED, DROPPED = "interpolated", "dropped"
AUTOMATIC, MANUAL = "automatic", "manual"


@dataclass(frozen=True)
class BadChannel:
    """A bad channel, whether it is analysed or not.

    Attributes:
        name: Its label after `rename`.
        status: `INTERPOLATED` or `DROPPED`.
        reason: The criterion that it failed, or the user's words.
        decided_by: `MANUAL` for a row of `decisions`, and otherwise `AUTOMATIC`.
    """

    name: str
    status: str
    reason: str
    decided_by: str = AUTOMATIC

    @property
    def why(self) -> str:
        """The reason as messages give it, which says if it is the user's."""
        if self.decided_by == AUTOMATIC:
            return self.reason
        return f"by decision: {self.reason}" if self.reason else "by decision"
