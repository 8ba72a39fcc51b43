"""The frequency under which 95% of each channel's power lies.

Formula: The first bin of Welch's spectrum (2 s Hann windows) at which the power summed from 1 Hz
reaches 95% of that from 1 to 45 Hz, in steps of 0.5 Hz.

Sign: Higher is more fast activity.

Reference: Rampil 1998, Anesthesiology.

>>> import numpy as np
>>> x = np.random.default_rng(0).normal(size=(100_000, 1))
>>> compute(x, 100)  # white noise: the 85th of 89 bins
array([43.])
"""

from eeginfo.arrays import Floats
from eeginfo.series.spectrum import quantile_frequency

LABEL = "Edge frequency"
UNIT = "Hz"
PER_CHANNEL = True
FROM_SPECTRUM = True


def compute(x: Floats, sfreq: float, share: float = 0.95) -> Floats:
    return quantile_frequency(x, sfreq, share)
