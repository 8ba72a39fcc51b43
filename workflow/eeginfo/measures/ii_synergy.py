"""Negative interaction information per triplet, sign dropped. Higher is more synergetic."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.interaction import interaction_information

LABEL = "II synergy"
UNIT = "bits"
NEEDS_FULL_RANK = True
POOLS = "samples"


def compute(x: Floats, sfreq: float) -> float:
    return abs(float(interaction_information(x).clip(max=0).mean()))
