"""A patient and their grid."""

from collections.abc import Sequence
from dataclasses import dataclass

# Each electrode's row and column.
Grid = Sequence[Sequence[int]]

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
