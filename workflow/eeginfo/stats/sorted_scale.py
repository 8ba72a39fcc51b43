"""The order statistics of Qn and Sn for large samples, without listing all pairs."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel


@kernel
def pair_distances(samples: Floats, rank: int) -> Floats:
    """For each sorted row, the `rank`-th smallest distance between two values, from 1.

    Bisection on the distance, with each bound moved to a distance that occurs.
    """
    found = np.empty(len(samples))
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
        found[index] = high
    return found


@kernel
def median_distances(samples: Floats) -> Floats:
    """For each value of each sorted row, the high median of its distances to all values."""
    found, reach = np.empty(samples.shape), samples.shape[1] // 2
    for index, values in enumerate(samples):
        first = 0
        for point, value in enumerate(values):
            # The nearest half of the values is a window, which only ever slides up.
            while first + reach + 1 < len(values) and (
                values[first + reach + 1] - value <= value - values[first]
            ):
                first += 1
            found[index, point] = max(value - values[first], values[first + reach] - value)
    return found
