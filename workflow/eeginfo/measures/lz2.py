"""Lempel-Ziv complexity of the first principal component of the standardised channels.

Higher is less regular. The count grows with the length of the segment.
"""

from eeginfo.arrays import Floats, as_signals, standardise
from eeginfo.symbolic.component import binary_first_component
from eeginfo.symbolic.lempel_ziv import lempel_ziv

LABEL = "LZ2"
UNIT = "phrases"


def compute(x: Floats, sfreq: float) -> float:
    return lempel_ziv(binary_first_component(standardise(as_signals(x))))
