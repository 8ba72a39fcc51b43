"""Who is in the simulated triplets and networks studies. Planning reads this without NumPy."""

from itertools import product
from typing import Any

from eeginfo.triplets.grid import Electrode, Patient

GRID = list(product(range(1, 5), range(1, 6)))
# The upper left contact of each patient's 2 x 2 focus, and of their resection.
FOCI = {"patient1": (1, 1), "patient2": (3, 4), "patient3": (1, 4), "patient4": (3, 1)}
RESECTIONS = FOCI | {"patient4": (1, 4)}

NETWORK_CHANNELS = ["F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"]
# Each group has one alpha rhythm that travels along these channels.
PATHWAYS = {
    "anterior": ["F3", "F4", "C3", "C4"],
    "left": ["F3", "C3", "P3", "O1"],
    "posterior": ["P3", "P4", "O1", "O2"],
    "right": ["F4", "C4", "P4", "O2"],
}


def block(corner: tuple[int, int]) -> list[tuple[int, int]]:
    return [(corner[0] + down, corner[1] + right) for down in (0, 1) for right in (0, 1)]


def simulated_patients() -> list[Patient]:
    return [
        Patient(
            subject,
            "Engel I" if corner == FOCI[subject] else "Engel III",
            [Electrode(f"G{n}", *place, place in block(corner)) for n, place in enumerate(GRID, 1)],
        )
        for subject, corner in RESECTIONS.items()
    ]


def simulated_participants() -> list[dict[str, Any]]:
    """One group has more women, so that matching by sex has something to do."""
    return [
        {
            "subject": f"{group}{number}",
            "group": group,
            "sex": sex,
            "age": 20.0 + 4 * number + index,
        }
        for index, group in enumerate(PATHWAYS)
        for number, sex in enumerate("FMFMFF" if index == 0 else "FMFMFM", start=1)
    ]
