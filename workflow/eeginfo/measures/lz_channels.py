r"""Lempel-Ziv complexity of each channel, split at its median.

Formula: $c\log_2(n)/n$, where $c$ counts the LZ76 phrases of the $n$ bits that say whether a sample
is above the median.

Sign: Higher is less regular. In long epochs, white noise tends to 1 and a periodic signal to 0.

Reference: Lempel and Ziv 1976, IEEE Transactions on Information Theory.

>>> import numpy as np
>>> ramp = np.arange(16.0)[:, None]  # 0, 00000001, 1111111: 3 phrases, times 4 / 16
>>> compute(ramp, 100).tolist()
[0.75]
"""

import numpy as np

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.core.threads import over_rows
from eeginfo.symbolic.binary_phrases import median_phrase_counts

LABEL = "LZ per channel"
PER_CHANNEL = True


def compute(x: Floats, sfreq: float) -> Floats:
    x = as_signals(x, more_samples=False)
    counts = over_rows(median_phrase_counts, x.T)
    flat = is_flat(x)
    values = without(counts * np.log2(len(x)) / len(x), flat, "it is flat")
    return without(values, (counts == 0) & ~flat, "no sample lies above its median")
