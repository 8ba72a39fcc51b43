"""Integrated synergy at the BIC order p, with all of lags 1 to p as the past (equation A5)."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.synergy import integrated_synergy

LABEL = "ψ BIC"
UNIT = "nats"
NEEDS_FULL_RANK = True
STUDY_SETTINGS = ["max_order"]


def compute(x: Floats, sfreq: float, max_order: int = 60) -> float:
    return integrated_synergy(x, bic_order(x, max_order))
