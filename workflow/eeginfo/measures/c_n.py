"""Neural complexity C_N. Zero for independent channels; higher as they share more."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.complexity import neural_complexity

LABEL = "$C_N$"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "samples"
STUDY_SETTINGS = ["seed"]


def compute(x: Floats, sfreq: float, seed: int = 1) -> float:
    return neural_complexity(x, seed)
