"""The roll-off: the power at 0.25-0.5 Hz over that at 1.25-2 Hz, which a high-pass lowers."""

import numpy as np

from eeginfo.arrays import Floats

ROLL_OFF_SECONDS = 8
# The two bands, as bins of the Fourier transform of a window of that length.
LOWER_BINS, UPPER_BINS = np.arange(2, 5), np.arange(10, 17)
# A first-order high-pass lowers the roll-off little further once its cutoff is past the bands.
HIGHEST_CUTOFF_HZ = 4.0


def band_powers(power: Floats) -> Floats:
    """Return the two bands' mean power (2 x channels), or NaN if the sampling rate is too low.

    `power` is channels x frequencies, from a window of `ROLL_OFF_SECONDS`.
    """
    if power.shape[1] <= UPPER_BINS[-1]:
        return np.full((2, len(power)), np.nan)
    return np.array([power[:, bins].mean(axis=1) for bins in (LOWER_BINS, UPPER_BINS)])


def cutoff_for(drop: float) -> float:
    """Return the cutoff in Hz of the first-order high-pass that lowers log10 roll-off by `drop`."""
    cutoffs = np.linspace(0, HIGHEST_CUTOFF_HZ, 401)
    lower, upper = (
        (1 / (1 + (cutoffs[:, None] * ROLL_OFF_SECONDS / bins) ** 2)).mean(axis=1)
        for bins in (LOWER_BINS, UPPER_BINS)
    )
    return float(np.interp(drop, np.log10(upper / lower), cutoffs))
