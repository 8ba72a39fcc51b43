"""Integrated synergy ψ at the BIC order p, with the one sample at t−p as the past.

Formula: As `psi_bic`, from the same model, with only the sample at t−p as the past (τ = p in
Mediano et al.).

Sign: Higher when more of the present can be predicted only from all channels together. It is above
zero even for independent channels, if they are autocorrelated.

Reference: Mediano, Seth and Barrett 2019, Entropy.

>>> import numpy as np
>>> from scipy.signal import lfilter
>>> noise = np.random.default_rng(0).normal(size=(200_000, 2))
>>> x = lfilter([1], [1, -0.5], noise, axis=0)  # two independent AR(1) channels
>>> round(compute(x, 100), 2)  # p = 1, so −½ ln(1 − 0.5²)
0.14
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.synergy import synergy_of_model
from eeginfo.gaussian.var import fit_var

LABEL = "ψ BIC lag"
UNIT = "nats"
NEEDS_FULL_RANK = True
HAS_FLOOR = True
POOLS = "epochs"
STUDY_SETTINGS = ["max_order", "seed"]


def compute(
    x: Floats, sfreq: float, max_order: int = 60, order: int | None = None, seed: int = 1
) -> float:
    order = order or bic_order(x, max_order)
    return synergy_of_model(fit_var(x, order), lags=[order], seed=seed)
