"""LZ1 times log2(n) / n, which tends to 1 for coin flips and to 0 for a regular signal."""

import math

from eeginfo.arrays import Floats
from eeginfo.measures import lz1

LABEL = "LZ normalised"


def compute(x: Floats, sfreq: float) -> float:
    return lz1.compute(x, sfreq) * math.log2(len(x)) / len(x)
