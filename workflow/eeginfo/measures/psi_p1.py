"""Integrated synergy of a VAR(1) fit. Higher when half the channels predict the present worse."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.synergy import integrated_synergy

LABEL = "ψ p=1"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"
STUDY_SETTINGS = ["seed"]


def compute(x: Floats, sfreq: float, seed: int = 1) -> float:
    return integrated_synergy(x, order=1, seed=seed)
