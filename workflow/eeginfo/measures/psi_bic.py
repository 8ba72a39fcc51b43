"""Integrated synergy ψ at the BIC order p, with all of lags 1 to p as the past.

Formula: As `psi_p1`, from a VAR model of the BIC order p, with lags 1 to p as the past (equation A5
of Darmon et al.).

Sign: Higher when more of the present can be predicted only from all channels together. It is above
zero even for independent channels, if they are autocorrelated.

Reference: Darmon, Watanabe, Cellucci and Rapp 2021, On the operational utility of measures of EEG
integrated information.

>>> import numpy as np
>>> from scipy.signal import lfilter
>>> noise = np.random.default_rng(0).normal(size=(200_000, 2))
>>> x = lfilter([1], [1, -0.5], noise, axis=0)  # two independent AR(1) channels
>>> round(compute(x, 100), 2)  # p = 1, so −½ ln(1 − 0.5²)
0.14
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.synergy import integrated_synergy

LABEL = "ψ BIC"
UNIT = "nats"
NEEDS_FULL_RANK = True
HAS_FLOOR = True
POOLS = "epochs"
STUDY_SETTINGS = ["max_order", "seed"]


def compute(
    x: Floats, sfreq: float, max_order: int = 60, order: int | None = None, seed: int = 1
) -> float:
    return integrated_synergy(x, order or bic_order(x, max_order), seed)
