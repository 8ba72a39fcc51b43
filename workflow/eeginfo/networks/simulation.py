"""Groups that differ in which channels share a travelling alpha rhythm."""

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.networks.simulated_groups import NETWORK_CHANNELS, PATHWAYS

SFREQ = 200
SECONDS = 30
ALPHA_HZ = 9
# From one channel of a pathway to the next: about an eighth of a cycle.
LAG_SAMPLES = 3


def group_recording(group: str, rng: np.random.Generator) -> Floats:
    noise = rng.standard_normal(((SECONDS + 2) * SFREQ, len(NETWORK_CHANNELS) + 1))
    x = 3 * signal.lfilter([1], [1, -0.9], noise[:, :-1], axis=0)
    angle, radius = 2 * np.pi * (ALPHA_HZ + rng.uniform(-0.3, 0.3)) / SFREQ, 0.98
    rhythm = signal.lfilter([1], [1, -2 * radius * np.cos(angle), radius**2], noise[:, -1])
    rhythm *= rng.uniform(5, 8) / rhythm.std()
    for step, channel in enumerate(PATHWAYS[group]):
        x[:, NETWORK_CHANNELS.index(channel)] += np.roll(rhythm, step * LAG_SAMPLES)
    return x[2 * SFREQ :]
