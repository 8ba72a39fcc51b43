"""Geometric Φ of a VAR(1) fit. Zero when neither part's past acts on the other."""

from eeginfo.arrays import Floats, as_signals
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "$\\Phi_G$"
UNIT = "nats"
NEEDS_FULL_RANK = True


def compute(x: Floats, sfreq: float) -> float:
    return integration.phi_g(fit_var(as_signals(x, min_channels=2), 1))
