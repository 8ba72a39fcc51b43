r"""Integrated synergy: how much better all channels predict the next sample than any half does.

Formula: $I(X_{t-1};X_t)-\max_M{I(M_{t-1};X_t)}$ over all halves $M$ of the channels $X$, from a
VAR(1) model. With an odd number of channels, $M$ is the larger half.

Sign: Higher when more of the present can be predicted only from all channels together. It is above
zero even for independent channels, if they are autocorrelated.

Reference: Mediano, Seth and Barrett 2019, Entropy.

>>> import numpy as np
>>> from scipy.signal import lfilter
>>> noise = np.random.default_rng(0).normal(size=(200_000, 2))
>>> x = lfilter([1], [1, -0.5], noise, axis=0)  # two independent AR(1) channels
>>> round(compute(x, 100), 2)  # −½ ln(1 − 0.5²)
0.14
"""

from eeginfo.arrays import Floats
from eeginfo.gaussian.synergy import integrated_synergy

LABEL = "ψ p=1"
UNIT = "nats"
NEEDS_FULL_RANK = True
HAS_FLOOR = True
POOLS = "epochs"
STUDY_SETTINGS = ["seed"]


def compute(x: Floats, sfreq: float, seed: int = 1) -> float:
    return integrated_synergy(x, order=1, seed=seed)
