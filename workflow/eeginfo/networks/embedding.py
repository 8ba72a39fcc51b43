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
        for column, delay in enumerate(delays):
            errors[:, column] += _errors(channel, max(dimensions), delay, queries, history, barred)
    return errors[np.array(dimensions) - 1] / len(channels)


@kernel
def _errors(
    signal: Floats, top: int, delay: int, queries: NDArray[np.int64], history: int, barred: int
) -> Floats:
    """For dimensions 1 to `top`: the next sample against the mean successor of the nearest."""
    count = len(signal) - 1 - history
    errors, distances = np.zeros(top), np.empty(count)
    nearest, successors = np.empty(NEIGHBOURS), np.empty(NEIGHBOURS)
    for query in queries:
        distances[:] = 0
        distances[max(0, query - history - barred) : query - history + barred + 1] = np.inf
        for dimension in range(top):
            past, own = signal[history - dimension * delay :], signal[query - dimension * delay]
            for other in range(count):
                distances[other] = max(distances[other], abs(past[other] - own))
            nearest[:] = np.inf
            farthest, slot = np.inf, 0
            for other in range(count):
                if distances[other] < farthest:
                    nearest[slot], successors[slot] = distances[other], signal[history + other + 1]
                    slot = int(nearest.argmax())
                    farthest = nearest[slot]
            errors[dimension] += (successors.mean() - signal[query + 1]) ** 2
    return errors / len(queries)
