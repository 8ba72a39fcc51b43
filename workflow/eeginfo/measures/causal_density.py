"""Causal density: how much the channels drive each other.

Formula: The mean conditional transfer entropy of all ordered channel pairs, each given the past of
all other channels, from a VAR(1) model.

Sign: Higher when channels drive each other. Never negative.

Reference: Seth, Barrett and Barnett 2011, Philosophical Transactions of the Royal Society A;
Mediano, Seth and Barrett 2019, Entropy.

>>> import numpy as np
>>> x = np.random.default_rng(0).normal(size=(200_000, 2))
>>> x[1:, 1] += x[:-1, 0]  # the first channel drives the second
>>> round(compute(x, 100), 2)  # the mean of ½ ln 2 and 0
0.17
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "Causal density"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"


def compute(x: Floats, sfreq: float) -> float:
    return integration.causal_density(fit_var(x, 1, min_channels=2))
