"""Robust scales of Rousseeuw and Croux (1993), along the last axis.

Each estimates the standard deviation of normal data without bias. The finite-sample factors are
those of the R package robustbase.
"""

import math

import numpy as np

from eeginfo.arrays import Floats

QN_CONSTANT = 2.21914
SN_CONSTANT = 1.1926
# From n = 2 on.
QN_FACTORS = (
    *(0.399356, 0.99365, 0.51321, 0.84401, 0.61220, 0.85877),
    *(0.66993, 0.87344, 0.72014, 0.88906, 0.75743),
)
SN_FACTORS = (0.743, 1.851, 0.954, 1.351, 0.993, 1.198, 1.005, 1.131)
# Up to here, listing all pairs for a whole batch beats statsmodels' n log n, one sample at a time.
ALL_PAIRS_LIMIT = 120


def qn(values: Floats) -> Floats:
    """A low order statistic, near the first quartile, of the distances between pairs."""
    n = values.shape[-1]
    if n <= ALL_PAIRS_LIMIT:
        first, second = np.triu_indices(n, 1)
        rank = math.comb(n // 2 + 1, 2) - 1
        distances = np.abs(values.take(first, axis=-1) - values.take(second, axis=-1))
        distance = np.partition(distances, rank)[..., rank]
    else:
        from statsmodels.robust.scale import qn_scale  # slow to import

        distance = np.asarray(qn_scale(values, c=1.0, axis=-1))
    return QN_CONSTANT * _qn_factor(n) * distance


def sn(values: Floats) -> Floats:
    """The low median over points of the high median of each point's distances to all points."""
    n = values.shape[-1]
    high, low = n // 2, (n - 1) // 2
    inner = [
        np.partition(np.abs(values - values[..., [i]]), high)[..., high].copy() for i in range(n)
    ]
    factor = SN_FACTORS[n - 2] if n < 10 else (n / (n - 0.9) if n % 2 else 1.0)
    return SN_CONSTANT * factor * np.partition(np.stack(inner, axis=-1), low)[..., low]


def mean_deviation(values: Floats) -> Floats:
    """Mean distance from the median. Unlike Qn and Sn, it is zero only if all values are equal."""
    distances = np.abs(values - np.median(values, axis=-1, keepdims=True))
    return math.sqrt(math.pi / 2) * distances.mean(axis=-1)


def _qn_factor(n: int) -> float:
    if n <= 12:
        return QN_FACTORS[n - 2]
    terms = (1.60188, -2.1284, -5.172) if n % 2 else (3.67561, 1.9654, 6.987, -77.0)
    return 1 / (1 + sum(term / n**power for power, term in enumerate(terms, start=1)))
