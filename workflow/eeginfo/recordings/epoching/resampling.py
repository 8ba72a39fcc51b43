"""Resampling along the first axis, with a Kaiser-windowed sinc filter against aliasing."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import signal, sparse, special

from eeginfo.arrays import Floats

# Of the anti-aliasing filter, in samples at the lower rate.
RESAMPLING_HALF_WIDTH = 10
KAISER_BETA = 5


def resample(x: Floats, ratio: Fraction) -> Floats:
    """Resample all of x by polyphase filtering. The first sample keeps its time."""
    if ratio == 1:
        return x
    up, down = ratio.as_integer_ratio()
    slower = max(up, down)
    taps = signal.firwin(
        2 * RESAMPLING_HALF_WIDTH * slower + 1, 1 / slower, window=("kaiser", KAISER_BETA)
    )
    # Unless every branch has the same gain at 0 Hz, an offset leaks through as a tone.
    for branch in range(up):
        taps[branch::up] /= up * taps[branch::up].sum()
    return signal.resample_poly(x, up, down, axis=0, window=taps, padtype="antireflect")


def resample_from(x: Floats, ratio: Fraction, start: float, samples: int) -> Floats:
    """Return `samples` samples at the new rate, from the row `start`, which may be fractional.

    The filter is that of `resample`. It reads the rows on either side, so that there is no edge
    effect unless x ends there.
    """
    reach = math.ceil(RESAMPLING_HALF_WIDTH / min(float(ratio), 1))
    whole, fraction = divmod(round(start, 6), 1)
    weights = _weights(ratio, round(fraction, 6), samples, reach)
    first = int(whole) - reach
    stop = first + weights.shape[1]
    rows = x[max(first, 0) : stop]
    if len(rows) < stop - first:
        padding = [(max(-first, 0), max(stop - len(x), 0)), (0, 0)]
        rows = np.pad(rows, padding, "reflect", reflect_type="odd")
    return weights @ rows


@lru_cache(maxsize=4)
def _weights(ratio: Fraction, fraction: float, samples: int, reach: int) -> sparse.csr_array:
    """Return the filter as new samples x rows. The first new sample is at `reach + fraction`."""
    centres = reach + fraction + np.arange(samples) * ratio.denominator / ratio.numerator
    columns = np.floor(centres).astype(int)[:, None] + np.arange(-reach, reach + 1)
    distances = (columns - centres[:, None]) * min(float(ratio), 1)
    inside = 1 - (distances / RESAMPLING_HALF_WIDTH) ** 2
    window = np.where(inside > 0, special.i0(KAISER_BETA * np.sqrt(np.abs(inside))), 0)
    taps = np.sinc(distances) * window
    taps /= taps.sum(axis=1, keepdims=True)
    row_starts = np.arange(samples + 1) * columns.shape[1]
    return sparse.csr_array((taps.ravel(), columns.ravel(), row_starts))
