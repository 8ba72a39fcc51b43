"""A zero-phase Butterworth band-pass, equal to SciPy's sosfiltfilt, for all channels at once."""

from functools import lru_cache

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel

ORDER = 4
PADDING = 3 * (2 * ORDER + 1)


def band_pass(x: Floats, sfreq: float, low: float, high: float) -> Floats:
    """Filter samples x channels forwards and backwards. `low` and `high` are in Hz."""
    sections, steady_state = _design(sfreq, low, high)
    before, after = 2 * x[0] - x[PADDING:0:-1], 2 * x[-1] - x[-2 : -PADDING - 2 : -1]
    padded = np.ascontiguousarray(np.concatenate([before, x, after]))
    padded -= x[0]  # the filter removes an offset anyway, and a flat channel now gives exact zeros
    for first, step in [(0, 1), (len(padded) - 1, -1)]:
        z1, z2 = (np.outer(states, padded[first]) for states in steady_state.T)
        _filter(padded, sections, z1, z2, first, step)
    return padded[PADDING:-PADDING]


@lru_cache
def _design(sfreq: float, low: float, high: float) -> tuple[Floats, Floats]:
    """Return the second-order sections, and their steady state for a unit step."""
    sections = signal.butter(ORDER, [low, high], "bandpass", fs=sfreq, output="sos")
    return sections, signal.sosfilt_zi(sections)


@kernel
def _filter(x: Floats, sections: Floats, z1: Floats, z2: Floats, first: int, step: int) -> None:
    """Filter x in place, from sample `first` in the direction `step`.

    `z1` and `z2` are the states of the transposed direct form II, as sections x channels.
    """
    # Plain indices, since a view of each row would cost more than its arithmetic.
    for count in range(len(x)):
        time = np.uint64(first + step * count)
        for section in range(len(sections)):
            b0, b1, b2 = sections[section, 0], sections[section, 1], sections[section, 2]
            a1, a2 = sections[section, 4], sections[section, 5]
            for channel in range(x.shape[1]):
                sample = x[time, channel]
                filtered = b0 * sample + z1[section, channel]
                z1[section, channel] = b1 * sample - a1 * filtered + z2[section, channel]
                z2[section, channel] = b2 * sample - a2 * filtered
                x[time, channel] = filtered
