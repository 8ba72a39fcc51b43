"""The phase lag index (Stam et al. 2007)."""

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel

# A sine of the phase difference under this is rounding error: copies of a signal have no lag.
NO_LAG = 1e-9


def phase_lag_index(x: Floats) -> Floats:
    """|mean sign sin(phase difference)| of each two channels of band-limited data."""
    cosines, sines = np.empty(x.shape[::-1]), np.empty(x.shape[::-1])
    for index, channel in enumerate(x.T):
        phase = np.angle(signal.hilbert(channel))
        cosines[index], sines[index] = np.cos(phase), np.sin(phase)
    return _mean_signs(cosines, sines)


@kernel
def _mean_signs(cosines: Floats, sines: Floats) -> Floats:
    channels, samples = cosines.shape
    index = np.zeros((channels, channels))
    for a in range(channels):
        for b in range(a + 1, channels):
            total = 0
            for t in range(samples):
                sine = sines[a, t] * cosines[b, t] - cosines[a, t] * sines[b, t]
                total += int(sine > NO_LAG) - int(sine < -NO_LAG)
            index[a, b] = index[b, a] = abs(total) / samples
    return index
