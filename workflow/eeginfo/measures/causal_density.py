"""Mean conditional transfer entropy of a VAR(1) fit. Higher when channels drive each other."""

from eeginfo.arrays import Floats, as_signals
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "Causal density"
UNIT = "nats"
NEEDS_FULL_RANK = True


def compute(x: Floats, sfreq: float) -> float:
    return integration.causal_density(fit_var(as_signals(x, min_channels=2), 1))
