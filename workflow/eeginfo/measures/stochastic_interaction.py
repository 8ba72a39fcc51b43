"""Stochastic interaction: how much less predictable the parts are separately than together.

Formula: The sum over parts of the entropy of the present given that part's past, minus the same
entropy of the whole. The unnormalised minimum over even bipartitions of up to 16 channels, from a
VAR(1) model.

Sign: Higher when the parts depend more on each other. Never negative.

Reference: Ay 2015, Entropy; Mediano, Seth and Barrett 2019, Entropy.

>>> import numpy as np
>>> x = np.random.default_rng(0).normal(size=(200_000, 2))
>>> x[1:, 1] += x[:-1, 0]  # the first channel drives the second
>>> round(compute(x, 100), 2)  # ½ ln 2
0.35
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "Stoch. interaction"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"


def compute(x: Floats, sfreq: float) -> float:
    return integration.stochastic_interaction(fit_var(x, 1, min_channels=2))
