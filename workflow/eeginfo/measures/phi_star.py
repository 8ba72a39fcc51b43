"""Φ* of a VAR(1) fit: the information lost by decoding each part alone. Never negative."""

from eeginfo.arrays import Floats
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "Φ*"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"


def compute(x: Floats, sfreq: float) -> float:
    return integration.phi_star(fit_var(x, 1, min_channels=2))
