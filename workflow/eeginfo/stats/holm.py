"""Holm's correction. statsmodels has it too, but takes longer to import than most jobs run."""

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats


def holm(p: ArrayLike) -> Floats:
    """The corrected p of each test of one family. NaN is no test."""
    p = np.asarray(p, dtype=float)
    tests = np.count_nonzero(~np.isnan(p))
    order = np.argsort(p, kind="stable")[:tests]
    corrected = np.full(len(p), np.nan)
    corrected[order] = np.maximum.accumulate(p[order] * np.arange(tests, 0, -1)).clip(max=1)
    return corrected
