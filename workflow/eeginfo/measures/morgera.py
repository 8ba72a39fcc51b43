"""Morgera's covariance complexity. 1 when all components are equally strong, 0 for only one."""

import numpy as np
from scipy.special import entr

from eeginfo.arrays import Floats, as_signals

LABEL = "Morgera"
POOLS = "samples"


def compute(x: Floats, sfreq: float) -> float:
    x = as_signals(x, min_channels=2)
    variances = np.linalg.svd(x - x.mean(axis=0), compute_uv=False) ** 2
    return float(entr(variances / variances.sum()).sum() / np.log(x.shape[1]))
