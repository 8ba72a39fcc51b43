"""Gaussian O-information (Rosas et al. 2019). Positive is redundant. Of three channels, II."""

import numpy as np

from eeginfo.arrays import Floats, as_signals, independent_correlation

LABEL = "O-information"
UNIT = "bits"
NEEDS_FULL_RANK = True
POOLS = "samples"


def compute(x: Floats, sfreq: float) -> float:
    correlation = independent_correlation(as_signals(x, min_channels=3))
    # Total correlation less dual total correlation; the diagonal holds each channel given the rest.
    conditional = np.log(np.diag(np.linalg.inv(correlation))).sum()
    return float(-(np.linalg.slogdet(correlation)[1] + conditional / 2) / np.log(2))
