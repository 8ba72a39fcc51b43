"""Perturbational complexity of the averaged response, by its state transitions.

Formula: The response's principal components with 99% of its power are kept if their RMS passes 1.1
times the baseline's. Each adds the most by which its recurrence plot's transitions exceed 1.2 times
the baseline's, over 100 distances, times the response's samples.

Sign: Higher is a response with more components that change more often. Noise alone is not 0, and
fewer trials leave more noise. It is no basis for a diagnosis.

Reference: Comolatti et al. 2019, Brain Stimulation.

>>> import numpy as np
>>> noise = np.random.default_rng(0).normal(size=(300, 4))
>>> compute(noise, 1000, baseline=noise)  # no component stands out
0.0
"""

from eeginfo.arrays import Floats, as_signals, not_all_flat
from eeginfo.errors import NotComputable
from eeginfo.series.state_transitions import pci_st

LABEL = "PCI-ST"
TAKES_AVERAGE = True
DEPENDS_ON_OFFSET = True
LEAST_SAMPLES = 10


def compute(x: Floats, sfreq: float, baseline: Floats) -> float:
    if min(len(x), len(baseline)) < LEAST_SAMPLES:
        raise NotComputable(f"needs {LEAST_SAMPLES} samples in the response and in the baseline")
    x, baseline = (as_signals(own, more_samples=False) for own in (x, baseline))
    return float(pci_st(not_all_flat(x), baseline))
