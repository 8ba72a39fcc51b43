"""The exponent a of each channel's 1/f^a background.

Formula: Minus the slope of log power on log frequency in Welch's spectrum (2 s Hann windows) from 2
to 40 Hz, with up to 6 Gaussian peaks modelled separately. Bins where the filters removed over 5% of
the power are left out.

Sign: Higher is a steeper spectrum: 0 for white noise and 2 for a random walk.

Reference: Donoghue et al. 2020, Nature Neuroscience.

>>> import numpy as np
>>> noise = np.random.default_rng(0).normal(size=(500_000, 1))
>>> compute(noise.cumsum(axis=0), 1000).round(1)  # a random walk
array([2.])
"""

from eeginfo.arrays import Floats
from eeginfo.series.aperiodic import aperiodic_exponent
from eeginfo.series.skirts import Passband, Stopbands

LABEL = "Aperiodic exponent"
PER_CHANNEL = True
SEGMENT_SETTINGS = ["passband", "stopbands", "filter_order"]
FROM_SPECTRUM = True


def compute(
    x: Floats,
    sfreq: float,
    low: float = 2,
    high: float = 40,
    filter_order: int = 4,
    passband: Passband = (None, None),
    stopbands: Stopbands = (),
) -> Floats:
    return aperiodic_exponent(x, sfreq, low, high, passband, stopbands, filter_order)
