"""The record of a bad channel, and of what was done about it."""

from dataclasses import dataclass

INTERPOLATED, DROPPED = "interpolated", "dropped"


@dataclass(frozen=True)
class BadChannel:
    """A bad channel, whether it is analysed or not.

    Attributes:
        name: Its label after `rename`.
        status: `INTERPOLATED` or `DROPPED`.
        reason: The criterion that it failed, or the user's words.
        decided_by: "manual" for a row of `decisions`, and otherwise "automatic".
    """

    name: str
    status: str
    reason: str
    decided_by: str = "automatic"
