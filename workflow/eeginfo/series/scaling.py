"""Scaling exponents: detrended fluctuation analysis and Higuchi's fractal dimension."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.core.kernels import kernel, summing_kernel
from eeginfo.core.threads import over_rows
from eeginfo.errors import NotComputable

SMALLEST_BOX, BOX_GROWTH, MIN_BOXES = 4, 1.2, 10
MIN_DFA_SAMPLES = 100  # five sizes of box
# A fluctuation or curve length this small, relative to the channel's largest, is rounding error.
VANISHING = 1e-10


def dfa(x: ArrayLike) -> Floats:
    """Return each channel's DFA exponent, from non-overlapping, linearly detrended boxes."""
    signals = as_signals(x, more_samples=False)
    if len(signals) < MIN_DFA_SAMPLES:
        raise NotComputable(f"needs at least {MIN_DFA_SAMPLES} samples")
    steps = int(math.log(len(signals) / MIN_BOXES / SMALLEST_BOX, BOX_GROWTH))
    boxes = np.unique((SMALLEST_BOX * BOX_GROWTH ** np.arange(steps + 1)).astype(np.int64))
    fluctuations = over_rows(
        lambda rows: _fluctuations(np.ascontiguousarray(rows), boxes), signals.T
    )
    return _log_log_slopes(boxes, fluctuations, is_flat(signals), "it is constant within the boxes")


def higuchi(x: ArrayLike, max_step: int = 10) -> Floats:
    """Return each channel's fractal dimension, from its curve lengths at steps 1 to `max_step`."""
    if not isinstance(max_step, int | np.integer) or max_step < 2:
        raise NotComputable(f"max_step must be a whole number from 2 up, got {max_step}")
    signals = as_signals(x, more_samples=False)
    if len(signals) < 2 * max_step:
        raise NotComputable(f"needs at least {2 * max_step} samples")
    lengths = _curve_lengths(np.ascontiguousarray(signals), max_step)
    steps = np.arange(1, max_step + 1)
    return _log_log_slopes(
        1 / steps, lengths, is_flat(signals), "it repeats exactly within a few samples"
    )


def _log_log_slopes(
    scales: ArrayLike, sizes: Floats, flat: NDArray[np.bool_], reason_if_zero: str
) -> Floats:
    """Return the slopes of log size on log scale. `sizes` is channels x scales.

    A channel that is flat, or whose size vanishes at some scale, gets NaN and a note.
    """
    vanishes = sizes.min(axis=1) <= VANISHING * sizes.max(axis=1)
    centred = np.log(scales) - np.log(scales).mean()
    slopes = np.log(np.where(vanishes[:, None], 1, sizes)) @ centred / (centred @ centred)
    return without(without(slopes, flat, "it is flat"), vanishes & ~flat, reason_if_zero)


def _fluctuations(rows: Floats, boxes: NDArray[np.int64]) -> Floats:
    """Return the RMS fluctuation of each row's cumulative sum, as rows x box sizes."""
    result = np.empty((len(rows), len(boxes)))
    profile = np.empty(rows.shape[1])
    times = np.arange(boxes[-1], dtype=float)
    _fill_fluctuations(rows, rows.mean(axis=1), boxes, times, profile, result)
    return result


@kernel
def _fill_fluctuations(
    rows: Floats,
    means: Floats,
    boxes: NDArray[np.int64],
    times: Floats,
    profile: Floats,
    result: Floats,
) -> None:
    for row in range(len(rows)):
        total, mean = 0.0, means[row]
        for time in range(len(profile)):
            total += rows[row, time] - mean
            profile[time] = total
        _profile_fluctuations(profile, boxes, times, result[row])


@summing_kernel
def _profile_fluctuations(
    profile: Floats, boxes: NDArray[np.int64], times: Floats, result: Floats
) -> None:
    """Write, for each box size, the RMS residual of `profile` about a line fitted in each box."""
    for scale, size in enumerate(boxes):
        count, middle, squares = len(profile) // size, (size - 1) / 2, 0.0
        per_size, per_step, per_spread = 1 / size, 1 / (size - 1), 12 / (size * (size**2 - 1.0))
        for first in range(0, count * size, size):
            start = profile[np.uint64(first)]
            chord = (profile[np.uint64(first + size - 1)] - start) * per_step
            total = moment = 0.0
            for time in range(1, size - 1):
                # Subtract the chord between the box's ends first, or the sums of squares would
                # lose precision on a drifting channel.
                deviation = (
                    profile[np.uint64(first + time)] - start - chord * times[np.uint64(time)]
                )
                total += deviation
                moment += deviation * times[np.uint64(time)]
                squares += deviation * deviation
            moment -= middle * total
            squares -= total * total * per_size + moment * moment * per_spread
        result[scale] = math.sqrt(max(squares, 0) / (count * size))


@kernel
def _curve_lengths(x: Floats, max_step: int) -> Floats:
    """Return Higuchi's normalised curve lengths L(k), as channels x steps."""
    samples, channels = x.shape
    lengths = np.zeros((max_step, channels))
    for step in range(1, max_step + 1):
        for start in range(step):
            weight = (samples - 1) / ((samples - 1 - start) // step * step**3)
            for time in range(start, samples - step, step):
                for channel in range(channels):  # innermost, so that it is vectorised
                    change = abs(x[time + step, channel] - x[time, channel])
                    lengths[step - 1, channel] += weight * change
    return lengths.T
