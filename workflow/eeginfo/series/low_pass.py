"""A zero-phase Butterworth low-pass that avoids scipy.signal, whose import takes a second."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.errors import NotComputable

ORDER = 6
# As in SciPy's filtfilt.
PADDING = 3 * (ORDER + 1)


def low_pass(x: Floats, cutoff: float) -> Floats:
    """Filter forwards and backwards. `cutoff` is in cycles per sample, under 0.5."""
    if len(x) <= PADDING:
        raise NotComputable(f"needs at least {PADDING + 1} samples for its low-pass filter")
    before, after = 2 * x[0] - x[PADDING:0:-1], 2 * x[-1] - x[-2 : -PADDING - 2 : -1]
    padded = np.ascontiguousarray(np.concatenate([before, x, after]))
    warped = np.tan(np.pi * cutoff)
    dampings = 2 * np.sin(np.pi * np.arange(1, ORDER, 2) / (2 * ORDER))
    offset = np.zeros(x.shape[1])
    for times in (range(len(padded)), range(len(padded))[::-1]):
        # Subtract the first value, so that the filter starts at rest and no step makes it ring.
        first = padded[times[0]].copy()
        padded -= first
        offset += first
        for damping in dampings:
            z1, z2 = np.zeros((2, len(offset)))
            _filter_section(padded, warped, damping, times[0], times.step, z1, z2)
    return padded[PADDING:-PADDING] + offset


@kernel
def _filter_section(
    x: Floats, warped: float, damping: float, first: int, step: int, z1: Floats, z2: Floats
) -> None:
    """Apply one second-order section in place, from sample `first` in the direction `step`.

    Its coefficients come from the bilinear transform. `z1` and `z2` hold each channel's state.
    """
    scale = 1 / (1 + damping * warped + warped * warped)
    b0 = warped * warped * scale
    a1 = 2 * (warped * warped - 1) * scale
    a2 = (1 - damping * warped + warped * warped) * scale
    for count in range(len(x)):
        row = x[first + step * count]
        for channel in range(len(row)):
            scaled = b0 * row[channel]
            filtered = scaled + z1[channel]
            z1[channel] = 2 * scaled - a1 * filtered + z2[channel]
            z2[channel] = scaled - a2 * filtered
            row[channel] = filtered
