"""The power gain of the preprocessing filters at each frequency, transition bands included."""

from collections.abc import Sequence

import numpy as np

from eeginfo.arrays import Floats

Passband = Sequence[float | None]
Stopbands = Sequence[Sequence[float]]

# The low-pass of a polyphase resampling is flat up to this share of the new Nyquist frequency.
FLAT_AFTER_RESAMPLING = 0.85


def power_gain(
    frequencies: Floats, sfreq: float, passband: Passband, stopbands: Stopbands, order: int = 4
) -> Floats:
    """Return the share of power that the filters pass at each frequency above 0 Hz.

    This is `butterworth_gain`, but 0 above 85% of the passband's upper edge, since that edge may
    come from a resampling with another roll-off.

    >>> power_gain(np.array([1.0, 8.0, 40.0]), 160, (1, None), [(8, 13)]).round(2)
    array([0.25, 0.25, 1.  ])
    """
    gain = butterworth_gain(frequencies, sfreq, passband, stopbands, order)
    return np.where(frequencies > FLAT_AFTER_RESAMPLING * (passband[1] or np.inf), 0, gain)


def butterworth_gain(
    frequencies: Floats, sfreq: float, passband: Passband, stopbands: Stopbands, order: int
) -> Floats:
    """Return the power gain of Butterworth filters of this order, run forwards and backwards."""
    nyquist = sfreq / 2
    low, high = passband

    def warped(hertz: Floats | float) -> Floats:
        return np.tan(np.pi * np.minimum(hertz, nyquist) / sfreq)

    def off_centre(lower: float, upper: float) -> Floats:
        """Return the low-pass prototype's frequency: 0 at the band's centre, 1 at its edges."""
        frequency, start, end = warped(frequencies), warped(lower), warped(upper)
        return np.abs(frequency**2 - start * end) / (frequency * (end - start))

    with np.errstate(divide="ignore", over="ignore"):
        distances = [1 / off_centre(lower, upper) for lower, upper in stopbands if lower < nyquist]
        distances.append(off_centre(low or 0, high or nyquist))
        return np.prod([(1 + distance ** (2 * order)) ** -2 for distance in distances], axis=0)
