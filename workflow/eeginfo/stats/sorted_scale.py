"""The order statistics of Qn and Sn for large samples, without listing all pairs."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel


@kernel
def pair_distances(samples: Floats, rank: int) -> Floats:
    """Return, for each sorted row, the `rank`-th smallest distance between two values.

    Ranks count from 1. The search bisects the distance, and moves each bound to one that occurs.
    """
    distances = np.empty(len(samples))
    for index, values in enumerate(samples):
        low, high = 0.0, values[-1] - values[0]
        while low < high:
            trial = (low + high) / 2
            trial = trial if trial < high else low
            count, first, below, above = 0, 0, 0.0, high
            for last in range(len(values)):
                while values[last] - values[first] > trial:
                    first += 1
                count += last - first
                below = max(below, values[last] - values[first])
                if first:
                    above = min(above, values[last] - values[first - 1])
            low, high = (low, below) if count >= rank else (above, high)
        distances[index] = high
    return distances


@kernel
def median_distances(samples: Floats) -> Floats:
    """Return, for each value of each sorted row, the high median of its distances to all values."""
    medians = np.empty(samples.shape)
    half = samples.shape[1] // 2
    for index, values in enumerate(samples):
        first = 0
        for point, value in enumerate(values):
            # The nearest half of the values is a window, which only ever slides up.
            while first + half + 1 < len(values) and (
                values[first + half + 1] - value <= value - values[first]
            ):
                first += 1
            medians[index, point] = max(value - values[first], values[first + half] - value)
    return medians
