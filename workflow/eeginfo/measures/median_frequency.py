"""The frequency under which half of each channel's power lies.

Formula: The first bin of Welch's spectrum (2 s Hann windows) at which the power summed from 1 Hz
reaches 50% of that from 1 to 45 Hz, in steps of 0.5 Hz.

Sign: Higher is faster activity.

Reference: Schwilden, Schüttler and Stoeckel 1987, Anesthesiology.

>>> import numpy as np
>>> time = np.arange(1000)[:, None] / 100
>>> x = np.sin(2 * np.pi * 5 * time) + np.sin(2 * np.pi * 10 * time) + np.sin(2 * np.pi * 30 * time)
>>> compute(x, 100)  # the middle one of three equal rhythms
array([10.])
"""

from eeginfo.arrays import Floats
from eeginfo.series.spectrum import quantile_frequency

LABEL = "Median frequency"
UNIT = "Hz"
PER_CHANNEL = True
FROM_SPECTRUM = True


def compute(x: Floats, sfreq: float) -> Floats:
    return quantile_frequency(x, sfreq, 0.5)
