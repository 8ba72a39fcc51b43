"""Simulated groups that differ in which channels share a travelling alpha rhythm.

Planning imports this module, so it must not import SciPy.
"""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.studies.networks.cohort import Participant

NETWORK_CHANNELS = ["F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"]
# Each group has one alpha rhythm that travels along these channels.
PATHWAYS = {
    "anterior": ["F3", "F4", "C3", "C4"],
    "left": ["F3", "C3", "P3", "O1"],
    "posterior": ["P3", "P4", "O1", "O2"],
    "right": ["F4", "C4", "P4", "O2"],
}
SFREQ = 200
SECONDS = 30
ALPHA_HZ = 9
# From one channel of a pathway to the next: about an eighth of a cycle.
LAG_SAMPLES = 3


def simulated_participants() -> list[Participant]:
    """Return six subjects a group. The first group has more women, to exercise matching by sex."""
    return [
        Participant(f"{group}{number}", group, sex, age=20.0 + 4 * number + index)
        for index, group in enumerate(PATHWAYS)
        for number, sex in enumerate("FMFMFF" if index == 0 else "FMFMFM", start=1)
    ]


def group_recording(group: str, rng: np.random.Generator) -> Floats:
    """Simulate one subject: AR(1) noise, plus an AR(2) rhythm along the group's pathway."""
    noise = rng.standard_normal(((SECONDS + 2) * SFREQ, len(NETWORK_CHANNELS) + 1))
    x = 3 * np.column_stack([_autoregress(channel, 0.9, 0) for channel in noise.T[:-1]])
    angle, radius = 2 * np.pi * (ALPHA_HZ + rng.uniform(-0.3, 0.3)) / SFREQ, 0.98
    rhythm = _autoregress(noise[:, -1], float(2 * radius * np.cos(angle)), -(radius**2))
    rhythm *= rng.uniform(5, 8) / rhythm.std()
    for step, channel in enumerate(PATHWAYS[group]):
        x[:, NETWORK_CHANNELS.index(channel)] += np.roll(rhythm, step * LAG_SAMPLES)
    return x[2 * SFREQ :]  # without the transient


def _autoregress(noise: Floats, a1: float, a2: float) -> Floats:
    """Return an AR(2) process. The loop takes less time than importing scipy.signal."""
    values = []
    last = before_last = 0.0
    for innovation in noise.tolist():
        last, before_last = innovation + (a1 * last + a2 * before_last), last
        values.append(last)
    return np.array(values)
