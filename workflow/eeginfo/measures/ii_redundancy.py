"""Positive interaction information per triplet. Higher when channels repeat each other."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.interaction import interaction_information

LABEL = "II redundancy"
UNIT = "bits"
NEEDS_FULL_RANK = True
POOLS = "samples"


def compute(x: Floats, sfreq: float) -> float:
    return float(interaction_information(x).clip(min=0).mean())
