"""Whole-minus-sum integrated information Φ.

Formula: The mutual information of past and present in the whole, minus the sum of that in each
part. The unnormalised minimum over even bipartitions of up to 16 channels, from a VAR(1) model.

Sign: Higher when the whole predicts more than its parts. Negative when the parts carry the same
information.

Reference: Barrett and Seth 2011, PLoS Computational Biology; Mediano, Seth and Barrett 2019,
Entropy.

>>> import numpy as np
>>> x = np.random.default_rng(0).normal(size=(200_000, 2))
>>> x[1:, 1] += x[:-1, 0]  # the first channel drives the second
>>> round(compute(x, 100), 2)  # ½ ln 2
0.35
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian import integration
from eeginfo.gaussian.var import fit_var

LABEL = "Φ"
UNIT = "nats"
NEEDS_FULL_RANK = True
POOLS = "epochs"


def compute(x: Floats, sfreq: float) -> float:
    return integration.phi(fit_var(x, 1, min_channels=2))
