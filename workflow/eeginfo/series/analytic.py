"""The analytic signal of detrended channels."""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats, is_flat
from eeginfo.core.sharing import shared
from eeginfo.errors import NotComputable

# Relative to a channel's largest value. Detrending a line leaves rounding errors far below this.
ROUNDING = 1e-12


@shared
def analytic_signal(x: Floats) -> NDArray[np.complex128]:
    """Return the analytic signal of each linearly detrended channel, as channels x samples.

    It is exactly 0 for a channel that is flat or a straight line.
    """
    samples = len(x)
    if samples < 3:
        raise NotComputable("needs at least 3 samples")
    rows = np.ascontiguousarray(x.T)
    time = np.arange(samples) - (samples - 1) / 2
    detrended = rows - rows.mean(axis=1, keepdims=True)
    detrended -= np.outer(detrended @ time / (time @ time), time)
    detrended[np.ptp(detrended, axis=1) <= ROUNDING * np.abs(rows).max(axis=1)] = 0
    # The inverse drops the imaginary terms at 0 Hz and Nyquist, as the Hilbert transform must.
    return detrended + 1j * np.fft.irfft(-1j * np.fft.rfft(detrended), samples)


@shared
def high_amplitude(x: Floats) -> NDArray[np.bool_]:
    """Return where the Hilbert amplitude exceeds the channel's mean, as channels x samples."""
    amplitude = np.abs(analytic_signal(x))
    return amplitude > amplitude.mean(axis=1, keepdims=True)


def refuse_lines(x: Floats, derived: NDArray[np.bool_] | NDArray[np.complex128]) -> None:
    """Raise NotComputable if a channel is flat or a straight line.

    `derived` is the `analytic_signal` or `high_amplitude` of x, which is all zero for such a
    channel.
    """
    for channel in np.flatnonzero(~derived.any(axis=1)):
        fault = "flat" if is_flat(x)[channel] else "a straight line"
        raise NotComputable(f"channel {channel + 1} is {fault}")
