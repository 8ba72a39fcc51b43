"""Gaussian interaction information of channel triplets (Erramuzpe et al. 2015)."""

import math
from collections.abc import Sequence
from itertools import combinations, islice

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import RANK_TOLERANCE, Floats, as_signals, correlation_of
from eeginfo.core.kernels import kernel
from eeginfo.core.sharing import shared
from eeginfo.errors import NotComputable

# A determinant ratio lies between 1e-12 and 1e12, so a product of this many cannot overflow.
RATIOS_PER_LOGARITHM = 15


@shared
def interaction_information(x: ArrayLike) -> Floats:
    """Return I(X;Y) - I(X;Y|Z) in bits for each triplet of the columns of x.

    The order is that of `itertools.combinations`. Positive is redundant and negative is
    synergetic. For Gaussian signals it is 1/2 log2 of det R / ((1-rxy²)(1-rxz²)(1-ryz²)).

    >>> a, b, noise = np.random.default_rng(0).normal(size=(3, 100_000))
    >>> interaction_information(np.column_stack([a, b, a + b + noise])).round(2)
    array([-0.21])
    """
    correlation = correlation_of(as_signals(x, min_channels=3, more_samples=False))
    values = interaction_of_correlation(correlation)
    if np.isnan(values).any():
        first = int(np.isnan(values).argmax())
        triplet = next(islice(combinations(range(1, len(correlation) + 1), 3), first, None))
        raise NotComputable(f"channels {', '.join(map(str, triplet))} are rank-deficient")
    return values


def interaction_of_correlation(correlation: Floats) -> Floats:
    """Return each triplet's interaction information in bits, or NaN if it is rank-deficient."""
    return _summed_interaction([correlation])


def mean_interaction(correlations: Sequence[Floats] | Floats) -> Floats:
    """Return each triplet's interaction information, averaged over the correlation matrices."""
    total = _summed_interaction(correlations[:RATIOS_PER_LOGARITHM])
    for start in range(RATIOS_PER_LOGARITHM, len(correlations), RATIOS_PER_LOGARITHM):
        total += _summed_interaction(correlations[start : start + RATIOS_PER_LOGARITHM])
    return total / len(correlations)


def _summed_interaction(correlations: Sequence[Floats] | Floats) -> Floats:
    """Sum over the matrices by taking one logarithm of a product, since logarithms cost most."""
    products = np.ones(math.comb(len(correlations[0]), 3))
    for correlation in correlations:
        _multiply_by_ratios(correlation, products)
    np.log2(products, out=products)
    products *= 0.5
    return products


@kernel
def _multiply_by_ratios(correlation: Floats, products: Floats) -> None:
    """Multiply each triplet's product in place by det R / ((1-rxy²)(1-rxz²)(1-ryz²))."""
    channels, done = len(correlation), 0
    for x in range(channels - 2):
        for y in range(x + 1, channels - 1):
            xy, with_x, with_y = correlation[x, y], correlation[x, y + 1 :], correlation[y, y + 1 :]
            row = products[done : done + len(with_x)]
            for z in range(len(row)):
                unexplained_by_z = (1 - with_x[z] ** 2) * (1 - with_y[z] ** 2)
                determinant = unexplained_by_z - (xy - with_x[z] * with_y[z]) ** 2
                ratio = determinant / (unexplained_by_z * (1 - xy**2))
                row[z] *= ratio if determinant > RANK_TOLERANCE**2 else np.nan
            done += len(row)
