"""Simulated patients, with a common source under a focus and summing contacts around it.

Planning imports this module, so it must not import SciPy.
"""

from itertools import product

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.studies.triplets.grid import Electrode, Patient

GRID = list(product(range(1, 5), range(1, 6)))
# The upper left contact of each patient's 2 x 2 focus, and of their resection.
FOCI = {"patient1": (1, 1), "patient2": (3, 4), "patient3": (1, 4), "patient4": (3, 1)}
RESECTIONS = FOCI | {"patient4": (1, 4)}
SFREQ = 400
SECONDS = 20
AR_COEFFICIENT = 0.8
MICROVOLTS = 30


def square_at(corner: tuple[int, int]) -> list[tuple[int, int]]:
    """Return the positions of the 2 x 2 contacts with this upper left corner."""
    return [(corner[0] + down, corner[1] + right) for down in (0, 1) for right in (0, 1)]


def simulated_patients() -> list[Patient]:
    """Return the patients. The outcome is good if the resection covers the focus."""
    return [
        Patient(
            subject,
            "Engel I" if corner == FOCI[subject] else "Engel III",
            [
                Electrode(f"G{n}", *position, position in square_at(corner))
                for n, position in enumerate(GRID, 1)
            ],
        )
        for subject, corner in RESECTIONS.items()
    ]


def grid_recording(subject: str, rng: np.random.Generator) -> Floats:
    """Simulate a patient's recording in microvolts, as samples x contacts.

    The contacts of the focus share a source, and so are redundant. Each contact next to the focus
    sums two contacts further out, and so is synergetic with them.
    """
    noise = rng.standard_normal(((SECONDS + 1) * SFREQ, len(GRID) + 1))
    for sample in range(1, len(noise)):  # quicker than importing scipy.signal
        noise[sample] += AR_COEFFICIENT * noise[sample - 1]
    sources = noise[SFREQ:]
    x, common = sources[:, :-1].copy(), sources[:, -1]

    positions = np.array(GRID)
    focus = [GRID.index(position) for position in square_at(FOCI[subject])]
    steps_from_focus = np.abs(positions[:, None] - positions[focus]).max(axis=2).min(axis=1)
    x[:, focus] = 0.4 * x[:, focus] + common[:, None]
    unused = np.flatnonzero(steps_from_focus > 1).tolist()
    for contact in np.flatnonzero(steps_from_focus == 1):
        unused.sort(
            key=lambda candidate: float(np.linalg.norm(positions[candidate] - positions[contact]))
        )
        x[:, contact] = 0.4 * x[:, contact] + 0.7 * (x[:, unused.pop(0)] + x[:, unused.pop(0)])
    return MICROVOLTS * x * rng.uniform(0.8, 1.25, len(GRID))
