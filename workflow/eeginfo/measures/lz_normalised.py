r"""LZ1 normalised for the length of the segment.

Formula: $c\log_2(n)/n$, where $c$ is `lz1` of $n$ samples.

Sign: Higher is less regular. It tends to 1 for coin flips and to 0 for a regular signal.

Reference: Lempel and Ziv 1976, IEEE Transactions on Information Theory.

>>> import numpy as np
>>> x = np.tile([[1.0, 2.0], [-1.0, -2.0]], (512, 1))
>>> round(compute(x, 100), 3)  # 3 phrases × 10 / 1024
0.029
"""

import math

from eeginfo.arrays import Floats
from eeginfo.measures import lz1

LABEL = "LZ normalised"


def compute(x: Floats, sfreq: float) -> float:
    return lz1.compute(x, sfreq) * math.log2(len(x)) / len(x)
