"""Mean conditional transfer entropy of a VAR(1) fit. Higher when channels drive each other."""

from eeginfo.arrays import Floats
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "Causal density"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"


def compute(x: Floats, sfreq: float) -> float:
    return integration.causal_density(fit_var(x, 1, min_channels=2))
