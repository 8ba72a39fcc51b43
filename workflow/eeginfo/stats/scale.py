"""Robust scales of Rousseeuw and Croux (1993), along the last axis.

Each estimates the standard deviation of normal data without bias. The finite-sample factors are
those of the R package robustbase.
"""

import math

import numpy as np

from eeginfo.arrays import Floats

QN_CONSTANT = 2.21914
SN_CONSTANT = 1.1926
# The finite-sample factors for n = 2, 3 and so on.
QN_FACTORS = (
    *(0.399356, 0.99365, 0.51321, 0.84401, 0.61220, 0.85877),
    *(0.66993, 0.87344, 0.72014, 0.88906, 0.75743),
)
SN_FACTORS = (0.743, 1.851, 0.954, 1.351, 0.993, 1.198, 1.005, 1.131)
# Up to here, listing all pairs is as fast as the compiled search.
ALL_PAIRS_LIMIT = 24


def qn(values: Floats) -> Floats:
    """Return Qn, which is about the first quartile of the distances between pairs, scaled."""
    n = values.shape[-1]
    rank = math.comb(n // 2 + 1, 2) - 1
    if n <= ALL_PAIRS_LIMIT:
        first, second = np.triu_indices(n, 1)
        distances = np.abs(values.take(first, axis=-1) - values.take(second, axis=-1))
        distance = np.partition(distances, rank)[..., rank]
    else:
        from eeginfo.stats.sorted_scale import pair_distances  # numba is slow to import

        rows = np.sort(values).reshape(-1, n)
        distance = pair_distances(rows, rank + 1).reshape(values.shape[:-1])
    return QN_CONSTANT * _qn_factor(n) * distance


def sn(values: Floats) -> Floats:
    """Return Sn: the low median of each point's high-median distance to all points, scaled."""
    from eeginfo.stats.sorted_scale import median_distances  # numba is slow to import

    n = values.shape[-1]
    medians = median_distances(np.sort(values).reshape(-1, n)).reshape(values.shape)
    low = (n - 1) // 2
    return SN_CONSTANT * _sn_factor(n) * np.partition(medians, low)[..., low]


def mean_deviation(values: Floats) -> Floats:
    """Return the scaled mean distance from the median, which is zero only if all values tie."""
    distances = np.abs(values - np.median(values, axis=-1, keepdims=True))
    return math.sqrt(math.pi / 2) * distances.mean(axis=-1)


def _sn_factor(n: int) -> float:
    if n < 10:
        return SN_FACTORS[n - 2]
    return n / (n - 0.9) if n % 2 else 1.0


def _qn_factor(n: int) -> float:
    if n <= 12:
        return QN_FACTORS[n - 2]
    terms = (1.60188, -2.1284, -5.172) if n % 2 else (3.67561, 1.9654, 6.987, -77.0)
    return 1 / (1 + sum(term / n**power for power, term in enumerate(terms, start=1)))
