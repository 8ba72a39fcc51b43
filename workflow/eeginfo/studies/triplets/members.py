"""Which electrodes each triplet holds."""

from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray


@cache
def triplet_members(channels: int) -> NDArray[np.intp]:
    return np.fromiter(combinations(range(channels), 3), dtype=(np.intp, 3))
