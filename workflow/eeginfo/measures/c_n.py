"""Neural complexity C_N. Zero for independent channels; higher as they share more."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.complexity import neural_complexity

LABEL = "$C_N$"
UNIT = "nats"
NEEDS_FULL_RANK = True


def compute(x: Floats, sfreq: float) -> float:
    return neural_complexity(x)
