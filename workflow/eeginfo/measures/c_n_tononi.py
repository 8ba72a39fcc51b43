"""Neural complexity with Tononi's scaling k/N.

Formula: `c_n` with the original scaling k/N. It exceeds `c_n` by half the integration of all
channels.

Sign: Higher is more shared information, and independent channels give 0.

Reference: Tononi, Sporns and Edelman 1994, PNAS.

>>> import numpy as np
>>> noise = np.random.default_rng(0).normal(size=(200_000, 4))
>>> x = noise[:, :3] + noise[:, 3:]  # all correlations are 0.5
>>> round(compute(x, 100), 1)  # ½ ln 0.75 − ½ ln 0.5
0.2
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian.complexity import neural_complexity

LABEL = "$C_N$ k/N"
UNIT = "nats"
NEEDS_FULL_RANK = True
HAS_FLOOR = True
POOLS = "samples"
STUDY_SETTINGS = ["seed"]


def compute(x: Floats, sfreq: float, seed: int = 1) -> float:
    return neural_complexity(x, seed, tononi=True)
