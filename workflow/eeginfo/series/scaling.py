"""How a channel's roughness changes with the time scale."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.core.kernels import kernel
from eeginfo.errors import NotComputable

SMALLEST_BOX, BOX_GROWTH, MIN_BOXES = 4, 1.2, 10
MIN_DFA_SAMPLES = 100  # five sizes of box
# Relative to a channel's largest, a size this small is rounding error.
VANISHING = 1e-10


def dfa(x: ArrayLike) -> Floats:
    """Each channel's exponent, from boxes that do not overlap and are detrended by a line."""
    signals = as_signals(x, more_samples=False)
    if len(signals) < MIN_DFA_SAMPLES:
        raise NotComputable(f"needs at least {MIN_DFA_SAMPLES} samples")
    steps = int(math.log(len(signals) / MIN_BOXES / SMALLEST_BOX, BOX_GROWTH))
    boxes = np.unique((SMALLEST_BOX * BOX_GROWTH ** np.arange(steps + 1)).astype(np.int64))
    profiles = np.ascontiguousarray((signals - signals.mean(axis=0)).T).cumsum(axis=1)
    fluctuations = _fluctuations(profiles, boxes)
    return _slopes(boxes, fluctuations, is_flat(signals), "it is constant within the boxes")


def higuchi(x: ArrayLike, max_step: int = 10) -> Floats:
    """Each channel's fractal dimension, from its curve's length in steps of 1 to `max_step`."""
    if not isinstance(max_step, int | np.integer) or max_step < 2:
        raise NotComputable(f"max_step must be a whole number from 2 up, got {max_step}")
    signals = as_signals(x, more_samples=False)
    if len(signals) < 2 * max_step:
        raise NotComputable(f"needs at least {2 * max_step} samples")
    lengths = _curve_lengths(np.ascontiguousarray(signals), max_step)
    steps = np.arange(1, max_step + 1)
    return _slopes(1 / steps, lengths, is_flat(signals), "it repeats exactly within a few samples")


def _slopes(scales: ArrayLike, sizes: Floats, flat: NDArray[np.bool_], why_zero: str) -> Floats:
    """Of log size on log scale. `sizes` is channels x scales."""
    vanishes = sizes.min(axis=1) <= VANISHING * sizes.max(axis=1)
    centred = np.log(scales) - np.log(scales).mean()
    slopes = np.log(np.where(vanishes[:, None], 1, sizes)) @ centred / (centred @ centred)
    return without(without(slopes, flat, "it is flat"), vanishes & ~flat, why_zero)


@kernel
def _fluctuations(profiles: Floats, boxes: NDArray[np.int64]) -> Floats:
    result = np.empty((len(profiles), len(boxes)))
    for channel, profile in enumerate(profiles):
        for scale, size in enumerate(boxes):
            count, middle, squares = len(profile) // size, (size - 1) / 2, 0.0
            spread = size * (size**2 - 1.0) / 12
            for number in range(count):
                box = profile[number * size : (number + 1) * size]
                total = moment = 0.0
                for time in range(len(box)):
                    total += box[time]
                    moment += box[time] * (time - middle)
                # A second pass, since sums of squares would cancel on a drifting channel.
                mean, slope = total / size, moment / spread
                for time in range(len(box)):
                    squares += (box[time] - mean - slope * (time - middle)) ** 2
            result[channel, scale] = math.sqrt(squares / (count * size))
    return result


@kernel
def _curve_lengths(x: Floats, max_step: int) -> Floats:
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
