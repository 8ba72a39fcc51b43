"""Integrated synergy at the BIC order p, with the one sample at t-p as the past (Mediano's τ=p)."""

from eeginfo.arrays import Floats
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.synergy import synergy_of_model
from eeginfo.gaussian.var import fit_var

LABEL = "ψ BIC lag"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"
STUDY_SETTINGS = ["max_order", "seed"]


def compute(
    x: Floats, sfreq: float, max_order: int = 60, order: int | None = None, seed: int = 1
) -> float:
    order = order or bic_order(x, max_order)
    return synergy_of_model(fit_var(x, order), lags=[order], seed=seed)
