"""Revised integrated information Φ_R of channel pairs.

Formula: The Gaussian $I(XY;X'Y')-I(X;X')-I(Y;Y')$ plus `phiid_redundancy`, where a prime marks the
next sample. A channel's value is its mean over partners.

Sign: Higher when a pair predicts its next sample better than its channels do apart. Zero for
independent channels.

Reference: Mediano et al. 2021, arXiv:2109.13186.

>>> import numpy as np
>>> x = np.random.default_rng(0).normal(size=(200_000, 2))
>>> x[1:, 1] += x[:-1, 0]  # the first channel drives the second
>>> compute(x, 100).round(2)  # ½ ln 2
array([0.35, 0.35])
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian.phiid import mean_over_partners, pair_terms

LABEL = "$\\Phi_R$"
UNIT = "nats"
PER_CHANNEL = True
PAIRWISE = True


def compute(x: Floats, sfreq: float) -> Floats:
    return mean_over_partners(x, "phi_r")


def pairs(x: Floats, sfreq: float) -> Floats:
    """Return the value of each pair, as channels x channels."""
    return pair_terms(x).phi_r
