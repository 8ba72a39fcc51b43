"""Delay embedding, chosen by the criterion of Ragwitz and Kantz (2002)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.errors import NotComputable

NEIGHBOURS = 4
# The error is averaged over this many evenly spaced samples, of this many channels.
QUERIES, CHANNELS = 256, 16
# The default delays, as fractions of the period at the band's centre.
PERIOD_FRACTIONS = (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 3)
# The neighbour search compares this many vectors at a time.
BLOCK = 32

Positions = NDArray[np.int64]


def embed(signal: Floats, dimension: int, delay: int) -> Floats:
    """Return the delay vectors of a signal, as dimensions x vectors."""
    count = len(signal) - (dimension - 1) * delay
    return np.array([signal[lag * delay :][:count] for lag in range(dimension)])


def default_delays(period: float) -> list[int]:
    """Return the candidate delays for a rhythm of this period. Both are in samples."""
    return sorted({1, *(max(1, round(period * fraction)) for fraction in PERIOD_FRACTIONS)})


def ragwitz(
    x: Floats, dimensions: Sequence[int], delays: Sequence[int], period: float
) -> tuple[int, int]:
    """Return the dimension and delay with the least one-step prediction error.

    `x` is samples x channels, standardised. `period` is in samples.
    """
    errors = prediction_errors(x, dimensions, delays, period)
    dimension, delay = divmod(int(errors.argmin()), len(delays))
    return dimensions[dimension], delays[delay]


def prediction_errors(
    x: Floats, dimensions: Sequence[int], delays: Sequence[int], period: float
) -> Floats:
    """Return the mean squared error of nearest-neighbour prediction, as dimensions x delays.

    All candidates are judged on the same samples. They share one Theiler window, which excludes
    neighbours within one period or the span of the longest delay vector.
    """
    history = (max(dimensions) - 1) * max(delays)
    theiler_window = max(history, round(period))
    if len(x) - history - 2 * theiler_window < 10 * NEIGHBOURS:
        raise NotComputable(f"{len(x)} samples are too few for delay vectors that span {history}")
    queries = np.unique(np.linspace(history, len(x) - 2, QUERIES).astype(np.int64))
    channels = np.unique(np.linspace(0, x.shape[1] - 1, CHANNELS).round().astype(int))
    errors = np.zeros((max(dimensions), len(delays)))
    for channel in np.ascontiguousarray(x.T[channels]):
        times = history + np.argsort(channel[history:-1])
        positions = np.empty(len(channel), np.int64)
        positions[times] = np.arange(len(times))
        for column, delay in enumerate(delays):
            vectors = channel[times - delay * np.arange(max(dimensions))[:, None]]
            errors[:, column] += _summed_errors(
                vectors, channel[times + 1], times, positions[queries], theiler_window
            )
    return errors[np.array(dimensions) - 1] / (len(channels) * len(queries))


@kernel
def _summed_errors(
    vectors: Floats, next_samples: Floats, times: Positions, queries: Positions, theiler_window: int
) -> Floats:
    """For each dimension, sum the squared errors of predicting the sample after each query.

    The prediction is the mean successor of the nearest vectors, in the maximum norm. The vectors
    are sorted by their first coordinate. The search goes outward from each query, and stops once
    that coordinate alone is farther away than the neighbours found.
    """
    max_dimension, count = vectors.shape
    errors = np.zeros(max_dimension)
    distances = np.zeros(BLOCK)
    # For each dimension: the neighbours' distances in ascending order, their next samples, and the
    # largest of those distances.
    nearest = np.zeros((max_dimension, NEIGHBOURS))
    successors = np.zeros((max_dimension, NEIGHBOURS))
    farthest = np.zeros(max_dimension)
    for query in queries:
        for dimension in range(max_dimension):
            farthest[dimension] = np.inf
            for slot in range(NEIGHBOURS):
                nearest[dimension, slot] = np.inf
        low = high = max(0, query - BLOCK // 2)
        while True:
            below = vectors[0, query] - vectors[0, low - 1] if low else np.inf
            above = vectors[0, high] - vectors[0, query] if high < count else np.inf
            gap = min(below, above)
            if gap >= farthest[max_dimension - 1]:
                break
            if below < above:
                first, last = max(0, low - BLOCK), low
                low = first
            else:
                first, last = high, min(count, high + BLOCK)
                high = last
            for i in range(BLOCK):
                distances[i] = 0
            for dimension in range(max_dimension):
                coordinate = vectors[dimension, query]
                radius = farthest[dimension]
                n_nearer = 0
                for i in range(last - first):  # without branches, so it is vectorised
                    difference = abs(vectors[dimension, np.uint64(first + i)] - coordinate)
                    distances[i] = difference if difference > distances[i] else distances[i]
                    n_nearer += distances[i] < radius
                for i in range(last - first if n_nearer else 0):
                    distance = distances[i]
                    if distance < radius and abs(times[first + i] - times[query]) > theiler_window:
                        slot = NEIGHBOURS - 1
                        while slot and nearest[dimension, slot - 1] > distance:
                            nearest[dimension, slot] = nearest[dimension, slot - 1]
                            successors[dimension, slot] = successors[dimension, slot - 1]
                            slot -= 1
                        nearest[dimension, slot] = distance
                        successors[dimension, slot] = next_samples[first + i]
                        radius = farthest[dimension] = nearest[dimension, NEIGHBOURS - 1]
        for dimension in range(max_dimension):
            total = 0.0
            for slot in range(NEIGHBOURS):
                total += successors[dimension, slot]
            errors[dimension] += (total / NEIGHBOURS - next_samples[query]) ** 2
    return errors
