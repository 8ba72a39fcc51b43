"""How much less certain the parts are of their present alone than together. Never negative."""

from eeginfo.arrays import Floats, as_signals
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "Stoch. interaction"
UNIT = "nats"
NEEDS_FULL_RANK = True


def compute(x: Floats, sfreq: float) -> float:
    return integration.stochastic_interaction(fit_var(as_signals(x, min_channels=2), 1))
