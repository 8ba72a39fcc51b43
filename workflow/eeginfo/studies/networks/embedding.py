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
PERIOD_FRACTIONS = (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 3)
BLOCK = 32

Places = NDArray[np.int64]


def embed(signal: Floats, dimension: int, delay: int) -> Floats:
    """Dimensions x delay vectors."""
    count = len(signal) - (dimension - 1) * delay
    return np.array([signal[lag * delay :][:count] for lag in range(dimension)])


def default_delays(period: float) -> list[int]:
    return sorted({1, *(max(1, round(period * fraction)) for fraction in PERIOD_FRACTIONS)})


def ragwitz(
    x: Floats, dimensions: Sequence[int], delays: Sequence[int], period: float
) -> tuple[int, int]:
    """The dimension and delay with the least prediction error, over standardised channels."""
    errors = prediction_errors(x, dimensions, delays, period)
    dimension, delay = divmod(int(errors.argmin()), len(delays))
    return dimensions[dimension], delays[delay]


def prediction_errors(
    x: Floats, dimensions: Sequence[int], delays: Sequence[int], period: float
) -> Floats:
    """Dimensions x delays. All are judged on the same samples, with the same neighbours barred."""
    history = (max(dimensions) - 1) * max(delays)
    barred = max(history, round(period))
    if len(x) - history - 2 * barred < 10 * NEIGHBOURS:
        raise NotComputable(f"{len(x)} samples are too few for delay vectors that span {history}")
    queries = np.unique(np.linspace(history, len(x) - 2, QUERIES).astype(np.int64))
    channels = np.unique(np.linspace(0, x.shape[1] - 1, CHANNELS).round().astype(int))
    errors = np.zeros((max(dimensions), len(delays)))
    for channel in np.ascontiguousarray(x.T[channels]):
        times = history + np.argsort(channel[history:-1])
        places = np.empty(len(channel), np.int64)
        places[times] = np.arange(len(times))
        for column, delay in enumerate(delays):
            vectors = channel[times - delay * np.arange(max(dimensions))[:, None]]
            errors[:, column] += _errors(
                vectors, channel[times + 1], times, places[queries], barred
            )
    return errors[np.array(dimensions) - 1] / (len(channels) * len(queries))


@kernel
def _errors(
    vectors: Floats, following: Floats, times: Places, queries: Places, barred: int
) -> Floats:
    """For each dimension, the summed squared errors of the mean successor of the nearest vectors.

    The vectors are sorted by their first coordinate. The search goes outward from each query, and
    ends on a side where that coordinate alone is farther than the neighbours found.
    """
    top, count = vectors.shape
    errors, distances, farthest = np.zeros(top), np.zeros(BLOCK), np.zeros(top)
    nearest, successors = np.zeros((top, NEIGHBOURS)), np.zeros((top, NEIGHBOURS))
    for query in queries:
        for dimension in range(top):
            farthest[dimension] = np.inf
            for slot in range(NEIGHBOURS):
                nearest[dimension, slot] = np.inf
        low = high = max(0, query - BLOCK // 2)
        while True:
            below = vectors[0, query] - vectors[0, low - 1] if low else np.inf
            above = vectors[0, high] - vectors[0, query] if high < count else np.inf
            gap = min(below, above)
            if gap >= farthest[top - 1]:
                break
            if below < above:
                first, last = max(0, low - BLOCK), low
                low = first
            else:
                first, last = high, min(count, high + BLOCK)
                high = last
            for other in range(BLOCK):
                distances[other] = 0
            for dimension in range(top):
                own, reach, nearer = vectors[dimension, query], farthest[dimension], 0
                for other in range(last - first):  # without branches, so it is vectorised
                    apart = abs(vectors[dimension, np.uint64(first + other)] - own)
                    distances[other] = apart if apart > distances[other] else distances[other]
                    nearer += distances[other] < reach
                for other in range(last - first if nearer else 0):
                    distance = distances[other]
                    if distance < reach and abs(times[first + other] - times[query]) > barred:
                        slot = NEIGHBOURS - 1
                        while slot and nearest[dimension, slot - 1] > distance:
                            nearest[dimension, slot] = nearest[dimension, slot - 1]
                            successors[dimension, slot] = successors[dimension, slot - 1]
                            slot -= 1
                        nearest[dimension, slot] = distance
                        successors[dimension, slot] = following[first + other]
                        reach = farthest[dimension] = nearest[dimension, NEIGHBOURS - 1]
        for dimension in range(top):
            total = 0.0
            for slot in range(NEIGHBOURS):
                total += successors[dimension, slot]
            errors[dimension] += (total / NEIGHBOURS - following[query]) ** 2
    return errors
