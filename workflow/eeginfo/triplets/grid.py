"""A patient and their grid."""

from dataclasses import dataclass
from typing import Any

CRITERIA = ("max_entropy", "min_entropy", "betweenness", "degree", "clustering", "resected")


@dataclass(frozen=True)
class Electrode:
    """`resected` is None when the patient has no labels."""

    channel: str
    row: int
    column: int
    resected: bool | None


@dataclass(frozen=True)
class Patient:
    subject: str
    outcome: str
    electrodes: list[Electrode]

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Patient":
        electrodes = [Electrode(**electrode) for electrode in fields["electrodes"]]
        return cls(fields["subject"], fields["outcome"], electrodes)
