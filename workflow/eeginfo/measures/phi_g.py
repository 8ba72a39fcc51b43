"""Geometric Φ of a VAR(1) fit. Zero when neither part's past acts on the other."""

from eeginfo.arrays import Floats
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "$\\Phi_G$"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"


def compute(x: Floats, sfreq: float) -> float:
    return integration.phi_g(fit_var(x, 1, min_channels=2))
