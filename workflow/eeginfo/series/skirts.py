"""How much of each frequency the filters let through, skirts included."""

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
    """Of Butterworth filters run forward and backward, at frequencies above 0.

    A high edge may also be that of a resampling, so nothing close under it counts as passed.

    >>> power_gain(np.array([1.0, 8.0, 40.0]), 160, (1, None), [(8, 13)]).round(2)
    array([0.25, 0.25, 1.  ])
    """
    gain = butterworth_gain(frequencies, sfreq, passband, stopbands, order)
    return np.where(frequencies > FLAT_AFTER_RESAMPLING * (passband[1] or np.inf), 0, gain)


def butterworth_gain(
    frequencies: Floats, sfreq: float, passband: Passband, stopbands: Stopbands, order: int
) -> Floats:
    nyquist, (low, high) = sfreq / 2, passband

    def warped(hertz: Floats | float) -> Floats:
        return np.tan(np.pi * np.minimum(hertz, nyquist) / sfreq)

    def off_centre(lower: float, upper: float) -> Floats:
        """0 in the middle of a band, and 1 at its edges."""
        frequency, start, end = warped(frequencies), warped(lower), warped(upper)
        return np.abs(frequency**2 - start * end) / (frequency * (end - start))

    with np.errstate(divide="ignore", over="ignore"):
        distances = [1 / off_centre(lower, upper) for lower, upper in stopbands if lower < nyquist]
        distances.append(off_centre(low or 0, high or nyquist))
        return np.prod([(1 + distance ** (2 * order)) ** -2 for distance in distances], axis=0)
