"""Synchrony coalition entropy: how much the set of channels in phase varies over time.

Formula: For each detrended channel, the entropy of the set of other channels within 0.8 rad of its
Hilbert phase, divided by that of as many seeded fair random bits. The value is the mean over
channels.

Sign: Higher is more diverse, and 0 if no set ever changes. It saturates on dense montages.

Reference: Schartner et al. 2015, PLoS ONE.

>>> import numpy as np
>>> noise = np.random.default_rng(0).normal(size=(1000, 1))
>>> compute(noise * [1, 2, -1], 100)  # always in phase, or always opposite
0.0
"""

import numpy as np

from eeginfo.arrays import Floats, as_signals
from eeginfo.series.analytic import analytic_signal, refuse_lines
from eeginfo.symbolic.coalitions import synchrony_coalition_entropy

LABEL = "SCE"
STUDY_SETTINGS = ["seed"]


def compute(x: Floats, sfreq: float, threshold: float = 0.8, seed: int = 1) -> float:
    x = as_signals(x, min_channels=2, more_samples=False)
    analytic = analytic_signal(x)
    refuse_lines(x, analytic)
    return synchrony_coalition_entropy(np.angle(analytic), threshold, seed)
