"""Spectral entropy: how evenly each channel's power is spread over frequencies.

Formula: The entropy of the relative power in the bins of Welch's spectrum (2 s Hann windows) from 1
to 45 Hz inclusive, divided by the log of the number of bins.

Sign: Higher is a flatter spectrum: 1 for white noise, and low for one rhythm.

Reference: Inouye et al. 1991, Electroencephalography and Clinical Neurophysiology.

>>> import numpy as np
>>> x = np.random.default_rng(0).normal(size=(100_000, 1))
>>> compute(x, 100).round(2)  # white noise
array([1.])
"""

from eeginfo.arrays import Floats
from eeginfo.series.spectrum import spectral_entropy

LABEL = "Spectral entropy"
PER_CHANNEL = True
FROM_SPECTRUM = True


def compute(x: Floats, sfreq: float) -> Floats:
    return spectral_entropy(x, sfreq)
