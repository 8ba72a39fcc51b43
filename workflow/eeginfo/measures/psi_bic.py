"""Integrated synergy at the BIC order p, with all of lags 1 to p as the past (equation A5)."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.synergy import integrated_synergy

LABEL = "ψ BIC"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"
STUDY_SETTINGS = ["max_order", "seed"]


def compute(
    x: Floats, sfreq: float, max_order: int = 60, order: int | None = None, seed: int = 1
) -> float:
    return integrated_synergy(x, order or bic_order(x, max_order), seed)
