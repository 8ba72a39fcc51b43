"""Warn of an array of epochs whose axes seem to be in another order. No order is ever assumed."""

import warnings

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.limits import CHANNELS_ANALYSED
from eeginfo.errors import MeasureWarning, NotComputable

# An array with over this many times as many channels as samples is refused as transposed.
TRANSPOSED_RATIO = 10
# An axis is smooth, as time is in EEG, if its lag-1 autocorrelation exceeds this.
SMOOTH = 0.5
# The autocorrelation is estimated on axes of at least this length, from a corner of the array.
SHORTEST_AXIS, LONGEST_LINE, LINES_PER_AXIS = 24, 256, 4


def is_too_wide(samples: int, channels: int) -> bool:
    return channels > max(samples, min(TRANSPOSED_RATIO * samples, CHANNELS_ANALYSED))


def check_epoch_axes(x: Floats, channels_first: bool = False) -> None:
    """Warn or refuse if axis 1 of epochs x samples x channels does not seem to be time.

    With `channels_first`, the user passed epochs x channels x samples, and is advised accordingly.
    """
    axis = _time_axis(x)
    if axis == 1:
        return
    epochs, samples, channels = x.shape
    got = f"{samples} samples x {channels} channels"
    if channels_first:
        got = f"{channels} channels x {samples} samples"
        other = "epochs x samples x channels" if axis else "samples x channels x epochs"
        fix = "np.swapaxes(X, 1, 2)" if axis else "np.transpose(X)"
    elif axis:
        other = "epochs x channels x samples, as from MNE's get_data()"
        fix = "np.swapaxes(x, 1, 2) in microvolts, or the Epochs themselves"
    else:
        other, fix = "samples x channels x epochs", "np.transpose(x, (2, 0, 1))"
    advice = f"got {epochs} epochs x {got}; if that is {other}, pass {fix}"
    if is_too_wide(samples, channels):
        raise NotComputable(f"needs more samples than channels, {advice}")
    warnings.warn(advice, MeasureWarning, stacklevel=5)


def _time_axis(x: Floats) -> int:
    """Return the axis that seems to be time, which is 1 unless something speaks against it."""
    epochs, samples, channels = x.shape
    if not x.size or x.dtype.kind == "c":
        return 1
    # Short axes are skipped, which keeps the usual call quick.
    if max(epochs, channels) < SHORTEST_AXIS:
        return 2 if channels > samples else 1
    along = [_autocorrelation(x, axis) for axis in range(3)]
    # Neighbouring electrodes are alike too, so another axis must be clearly smoother.
    smoothest = int(np.argmax(along))
    if along[smoothest] > SMOOTH and 1 - along[1] > 2 * (1 - along[smoothest]):
        return smoothest
    # The transpose of MNE's array has its longest axis first, with the shortest step in memory.
    is_transposed = epochs > max(samples, channels) and np.argmin(np.abs(x.strides)) == 0
    if is_transposed and (along[1] <= max(SMOOTH, along[0]) or channels > samples):
        return 0
    return 2 if channels > samples else 1


def _autocorrelation(x: Floats, axis: int) -> float:
    """Return the lag-1 autocorrelation along an axis, or 0 where it cannot be estimated."""
    if x.shape[axis] < SHORTEST_AXIS:
        return 0.0
    corner = x[tuple(slice(LONGEST_LINE if n in (1, axis) else LINES_PER_AXIS) for n in range(3))]
    with np.errstate(all="ignore"):
        # Offsets that drift over epochs or channels must not count as smoothness.
        lines = np.moveaxis(corner - corner.mean(axis=1, keepdims=True), axis, -1)
        # From successive differences, which a short line biases less than products.
        value = 1 - np.mean(np.diff(lines) ** 2) / (2 * lines.var(axis=-1, ddof=1).mean())
    return float(value) if np.isfinite(value) else 0.0
