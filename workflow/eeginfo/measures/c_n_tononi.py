"""Neural complexity with Tononi's scaling k/N. It exceeds C_N by half the whole's integration."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.complexity import neural_complexity

LABEL = "$C_N$ k/N"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "samples"
STUDY_SETTINGS = ["seed"]


def compute(x: Floats, sfreq: float, seed: int = 1) -> float:
    return neural_complexity(x, seed, tononi=True)
