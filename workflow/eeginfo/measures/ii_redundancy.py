"""Redundant interaction information, averaged over all channel triplets.

Formula: The sum of the positive values of the Gaussian $I(X;Y)-I(X;Y|Z)$ over all triplets, divided
by the number of triplets.

Sign: Higher when channels carry the same information.

Reference: McGill 1954, Psychometrika; Erramuzpe et al. 2015, Journal of Neural Engineering.

>>> import numpy as np
>>> noise = np.random.default_rng(0).normal(size=(200_000, 4))
>>> x = noise[:, :3] + noise[:, 3:]  # all correlations are 0.5
>>> round(compute(x, 100), 2)  # ½ log₂(0.5 / 0.75³)
0.12
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian.interaction import interaction_information

LABEL = "II redundancy"
UNIT = "bits"
NEEDS_FULL_RANK = True
POOLS = "samples"


def compute(x: Floats, sfreq: float) -> float:
    return float(interaction_information(x).clip(min=0).mean())
