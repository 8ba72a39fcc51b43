"""Who is in the simulated triplets study. Planning reads this without SciPy."""

from itertools import product

from eeginfo.studies.triplets.grid import Electrode, Patient

GRID = list(product(range(1, 5), range(1, 6)))
# The upper left contact of each patient's 2 x 2 focus, and of their resection.
FOCI = {"patient1": (1, 1), "patient2": (3, 4), "patient3": (1, 4), "patient4": (3, 1)}
RESECTIONS = FOCI | {"patient4": (1, 4)}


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
