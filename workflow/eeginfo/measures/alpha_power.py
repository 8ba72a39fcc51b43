"""Relative alpha power (8 to 13 Hz) of all channels together, a baseline for complex measures.

Formula: Welch power at 8–13 Hz, both edges included, divided by the total power. Both are summed
over channels.

Sign: Higher is more alpha rhythm, relative to the rest.

Reference: Welch 1967, IEEE Transactions on Audio and Electroacoustics.

>>> import numpy as np
>>> time = np.arange(1000)[:, None] / 100
>>> x = np.sin(2 * np.pi * 10 * time) + np.sin(2 * np.pi * 20 * time)
>>> round(compute(x, 100), 2)  # one of two equal rhythms
0.5
"""

from eeginfo.arrays import Floats, as_signals, not_all_flat
from eeginfo.series.welch import band_share, power_spectra

LABEL = "Alpha power"
BAND_HZ = [8, 13]
UNIT = "share"
FROM_SPECTRUM = True


def compute(x: Floats, sfreq: float, low: float = BAND_HZ[0], high: float = BAND_HZ[1]) -> float:
    return band_share(*power_spectra(not_all_flat(as_signals(x)), sfreq), low, high)
