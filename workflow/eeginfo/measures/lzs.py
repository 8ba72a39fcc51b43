"""Dictionary complexity of each channel's amplitude envelope.

Formula: A bit is 1 where the detrended channel's Hilbert amplitude exceeds its mean. The value is
the number of words in a dictionary parse of the bits, divided by that of a seeded shuffle of them.

Sign: Higher is less regular, and about 1 if the bits are in random order.

Reference: Schartner et al. 2017, Scientific Reports.

>>> import numpy as np
>>> time = np.arange(8000)[:, None] / 100
>>> swelling = (2 + np.sin(time)) * np.sin(60 * time)  # long runs of bits need few words
>>> bool(compute(swelling, 100)[0] < 0.5)
True
"""

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.series.analytic import high_amplitude
from eeginfo.symbolic.dictionary import relative_sizes

LABEL = "LZs"
PER_CHANNEL = True
STUDY_SETTINGS = ["seed"]


def compute(x: Floats, sfreq: float, seed: int = 1) -> Floats:
    x = as_signals(x, more_samples=False)
    bits = high_amplitude(x)
    flat = is_flat(x)
    values = without(relative_sizes(bits, seed), flat, "it is flat")
    return without(values, ~bits.any(axis=1) & ~flat, "it is a straight line")
