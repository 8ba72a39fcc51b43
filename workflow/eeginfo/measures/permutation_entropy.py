r"""Entropy of the rank patterns of three successive samples in each channel.

Formula: $-\sum{p}\ln{p}/\ln{6}$, over the shares $p$ of the six patterns. Of two equal samples, the
earlier ranks lower. The delay is one sample, so the value depends on the sampling rate.

Sign: Higher is less predictable: 0 for a signal that only rises, and 1 for white noise.

Reference: Bandt and Pompe 2002, Physical Review Letters.

>>> import numpy as np
>>> zigzag = np.resize([0.0, 1.0], (100, 1))  # two patterns, equally often: ln 2 / ln 6
>>> compute(zigzag, 100).round(4).tolist()
[0.3869]
"""

import numpy as np

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.symbolic.rank_patterns import pattern_entropies

LABEL = "Permutation entropy"
PER_CHANNEL = True


def compute(x: Floats, sfreq: float, delay: int = 1) -> Floats:
    x = as_signals(x, more_samples=False)
    values = pattern_entropies(x, delay)
    # A flat channel has entropy 0, so the slower test for flatness is needed only after a zero.
    if np.count_nonzero(values) == len(values):
        return values
    return without(values, is_flat(x), "it is flat")
