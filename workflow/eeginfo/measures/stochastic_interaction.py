"""How much less certain the parts are of their present alone than together. Never negative."""

from eeginfo.arrays import Floats
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "Stoch. interaction"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"


def compute(x: Floats, sfreq: float) -> float:
    return integration.stochastic_interaction(fit_var(x, 1, min_channels=2))
