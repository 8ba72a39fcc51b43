"""A patient and the electrodes of their grid."""

from collections.abc import Sequence
from dataclasses import dataclass

# Each electrode's row and column.
Grid = Sequence[Sequence[int]]

# The criteria by which `triplets.fixed` can choose an electrode.
CRITERIA = ("max_entropy", "min_entropy", "betweenness", "degree", "clustering", "resected")


@dataclass(frozen=True)
class Electrode:
    """A contact of the grid. `resected` is None if the patient has no resection labels."""

    channel: str
    row: int
    column: int
    resected: bool | None


@dataclass(frozen=True)
class Patient:
    subject: str
    outcome: str
    electrodes: list[Electrode]
