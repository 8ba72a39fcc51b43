"""Each channel's detrended fluctuation exponent.

Formula: The slope of log F on log n. F is the root mean square of the signal's cumulative sum about
a line fitted in each box of n samples; n grows by factors of 1.2 from 4 to a tenth of the epoch. It
is computed on the signal itself, not on an amplitude envelope.

Sign: Higher is smoother, with longer memory: 0.5 for white noise, 1 for 1/f noise and 1.5 for a
random walk.

Reference: Peng et al. 1994, Physical Review E.

>>> import numpy as np
>>> noise = np.random.default_rng(0).normal(size=(100_000, 1))
>>> compute(np.hstack([noise, noise.cumsum(axis=0)]), 100).round(1)  # noise and its walk
array([0.5, 1.5])
"""

from eeginfo.arrays import Floats
from eeginfo.series.scaling import dfa

LABEL = "DFA exponent"
PER_CHANNEL = True
FROM_SPECTRUM = True


def compute(x: Floats, sfreq: float) -> Floats:
    return dfa(x)
