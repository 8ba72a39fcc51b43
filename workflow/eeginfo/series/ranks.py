"""Find the neighbours within a radius of every value in a sorted array, in linear time.

Numba's cache does not notice an edit here. After one, delete the `__pycache__` folders.
"""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel

Ranks = NDArray[np.uint32]


@kernel
def rank_ranges(ascending: Floats, radius: float, ranges: Ranks) -> None:
    """Fill `ranges` (2 x values) with the range of ranks within `radius` of each value.

    The neighbours of rank k have the ranks from ranges[0, k] to below ranges[1, k]. The radius must
    not be negative.
    """
    first = second = 0
    last_first = last_second = len(ascending) - 1
    # Two pointers walk in from each end, so that the processor can overlap the two walks. Each step
    # sets one bound without branching. It compares a difference with the radius, as the definition
    # does, so that it rounds in the same way.
    for _ in range(len(ascending)):
        apart = ascending[np.uint64(second)] - ascending[np.uint64(first)] > radius
        rank, bound = (first, second) if apart else (second, first)
        ranges[np.uint64(apart), np.uint64(rank)] = bound
        first, second = first + apart, second + (not apart)

        near = ascending[np.uint64(last_second)] - ascending[np.uint64(last_first)] <= radius
        rank, bound = (last_first, last_second) if near else (last_second, last_first)
        ranges[np.uint64(near), np.uint64(rank)] = bound + 1
        last_first, last_second = last_first - near, last_second - (not near)
