"""Dictionary complexity of the amplitude envelopes of all channels together.

Formula: The bits of `lzs` are read across the channels at time 1, then at time 2, and so on. The
value is the size of their dictionary, divided by that of a seeded shuffle. Channel order matters.

Sign: Higher is more diverse in space and time, and about 1 if the bits are in random order.

Reference: Schartner et al. 2015, PLoS ONE.

>>> import numpy as np
>>> noise = np.random.default_rng(0).normal(size=(4000, 8))
>>> compute(noise[:, [0] * 8], 100) < compute(noise, 100)  # copies add nothing new
True
"""

from eeginfo.arrays import Floats, as_signals
from eeginfo.series.analytic import high_amplitude, refuse_lines
from eeginfo.symbolic.dictionary import relative_sizes

LABEL = "LZc"
STUDY_SETTINGS = ["seed"]
DEPENDS_ON_ORDER = True


def compute(x: Floats, sfreq: float, seed: int = 1) -> float:
    x = as_signals(x, min_channels=2, more_samples=False)
    bits = high_amplitude(x)
    refuse_lines(x, bits)
    return float(relative_sizes(bits.T.reshape(1, -1), seed)[0])
