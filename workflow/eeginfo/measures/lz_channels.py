"""Lempel-Ziv complexity of each channel, split at its median.

Formula: c log2(n) / n, where c counts the LZ76 phrases of the n bits x > median(x).

Sign: Higher is less regular. In long epochs, white noise tends to 1 and a periodic signal to 0.

Reference: Lempel and Ziv 1976, IEEE Transactions on Information Theory.

>>> import numpy as np
>>> ramp = np.arange(16.0)[:, None]  # 0, 00000001, 1111111: 3 phrases, times 4 / 16
>>> compute(ramp, 100).tolist()
[0.75]
"""

import numpy as np

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.symbolic.binary_phrases import phrase_counts

LABEL = "LZ per channel"
PER_CHANNEL = True


def compute(x: Floats, sfreq: float) -> Floats:
    rows = np.ascontiguousarray(as_signals(x, more_samples=False).T)
    samples = rows.shape[1]
    # No sample lies between the lower middle value and the median, and this is quicker to find.
    middle = (samples - 1) // 2
    bits = rows > np.partition(rows, middle)[:, [middle]]
    flat = is_flat(rows.T)
    values = without(phrase_counts(bits) * np.log2(samples) / samples, flat, "it is flat")
    return without(values, ~bits.any(axis=1) & ~flat, "no sample lies above its median")
