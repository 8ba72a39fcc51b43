"""Each channel's fractal dimension, by Higuchi's method.

Formula: The slope of log L(k) on log 1/k for k from 1 to 10, where L(k) is the curve's normalised
length in steps of k samples, averaged over the k starting points.

Sign: Higher is rougher: 1 for a smooth curve, 1.5 for a random walk and 2 for white noise.

Reference: Higuchi 1988, Physica D.

>>> import numpy as np
>>> noise = np.random.default_rng(0).normal(size=(100_000, 1))
>>> compute(np.hstack([noise, noise.cumsum(axis=0)]), 100).round(1)  # noise and its walk
array([2. , 1.5])
"""

from eeginfo.arrays import Floats
from eeginfo.series.scaling import higuchi

LABEL = "Higuchi dimension"
PER_CHANNEL = True


def compute(x: Floats, sfreq: float, max_step: int = 10) -> Floats:
    return higuchi(x, max_step)
