"""Groups that differ in which channels share a travelling alpha rhythm."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.studies.networks.simulated_groups import NETWORK_CHANNELS, PATHWAYS

SFREQ = 200
SECONDS = 30
ALPHA_HZ = 9
# From one channel of a pathway to the next: about an eighth of a cycle.
LAG_SAMPLES = 3


def group_recording(group: str, rng: np.random.Generator) -> Floats:
    noise = rng.standard_normal(((SECONDS + 2) * SFREQ, len(NETWORK_CHANNELS) + 1))
    x = 3 * np.column_stack([_autoregress(channel, 0.9, 0) for channel in noise.T[:-1]])
    angle, radius = 2 * np.pi * (ALPHA_HZ + rng.uniform(-0.3, 0.3)) / SFREQ, 0.98
    rhythm = _autoregress(noise[:, -1], float(2 * radius * np.cos(angle)), -(radius**2))
    rhythm *= rng.uniform(5, 8) / rhythm.std()
    for step, channel in enumerate(PATHWAYS[group]):
        x[:, NETWORK_CHANNELS.index(channel)] += np.roll(rhythm, step * LAG_SAMPLES)
    return x[2 * SFREQ :]


def _autoregress(noise: Floats, first: float, second: float) -> Floats:
    """An AR(2) process. The loop is over sooner than an import of scipy.signal."""
    values, last, before = [], 0.0, 0.0
    for shock in noise.tolist():
        last, before = shock + (first * last + second * before), last
        values.append(last)
    return np.array(values)
