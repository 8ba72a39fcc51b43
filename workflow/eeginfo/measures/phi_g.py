"""Geometric integrated information Φ_G.

Formula: The Kullback-Leibler divergence from the nearest model without lagged influence between the
parts. The unnormalised minimum over even bipartitions of up to 16 channels, from a VAR(1) model.

Sign: Higher when the parts act more on each other. Zero when neither part's past acts on the other.

Reference: Oizumi, Tsuchiya and Amari 2016, PNAS; Mediano, Seth and Barrett 2019, Entropy.

>>> import numpy as np
>>> x = np.random.default_rng(0).normal(size=(200_000, 2))
>>> x[1:, 1] += x[:-1, 0]  # the first channel drives the second
>>> round(compute(x, 100), 2)  # ½ ln 2
0.35
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "$\\Phi_G$"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"


def compute(x: Floats, sfreq: float) -> float:
    return integration.phi_g(fit_var(x, 1, min_channels=2))
