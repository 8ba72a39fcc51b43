"""Gaussian interaction information of channel triplets (Erramuzpe et al. 2015)."""

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import RANK_TOLERANCE, Floats, as_signals, standardise
from eeginfo.errors import NotComputable


def interaction_information(x: ArrayLike) -> Floats:
    """I(X;Y) - I(X;Y|Z) in bits for each triplet, in the order of `itertools.combinations`.

    Positive is redundant and negative is synergetic.
    """
    signals = standardise(as_signals(x, min_channels=3))
    correlation = signals.T @ signals / len(signals)
    triplets = np.fromiter(combinations(range(len(correlation)), 3), dtype=(np.intp, 3))
    first, second, third = triplets.T
    xy, xz, yz = correlation[first, second], correlation[first, third], correlation[second, third]
    determinant = (1 - xz**2) * (1 - yz**2) - (xy - xz * yz) ** 2
    if determinant.min() < RANK_TOLERANCE**2:
        channels = ", ".join(map(str, triplets[determinant.argmin()] + 1))
        raise NotComputable(f"channels {channels} are rank-deficient")
    return 0.5 * np.log2(determinant / ((1 - xy**2) * (1 - xz**2) * (1 - yz**2)))
