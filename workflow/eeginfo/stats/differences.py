"""Paired differences whose ties survive floating-point error."""

import math

import numpy as np

from eeginfo.arrays import Floats

ROUNDING = 8 * np.finfo(np.float64).eps


def paired_differences(first: Floats, second: Floats) -> Floats:
    """Return first - second, with magnitudes that differ only by rounding error made equal.

    0.3 - 0.1 and 0.4 - 0.2 are a tie on paper, and ranks and robust scales must see them as one.
    Subjects lie along the first axis, and each column is treated separately.
    """
    differences = first - second
    magnitudes = np.abs(differences)
    errors = ROUNDING * np.maximum(np.abs(first), np.abs(second))
    for column in np.ndindex(differences.shape[1:]):
        _merge_near_ties(magnitudes[:, *column], errors[:, *column])
    return np.sign(differences) * magnitudes + 0.0  # adding zero turns -0 into 0


def _merge_near_ties(magnitudes: Floats, errors: Floats) -> None:
    """Set each magnitude, in place, to the next smaller one or to zero if within their errors."""
    order = np.argsort(magnitudes, kind="stable").tolist()
    level, level_error = 0.0, 0.0
    for index, magnitude, error in zip(
        order, magnitudes[order].tolist(), errors[order].tolist(), strict=True
    ):
        if magnitude - level <= error + level_error:
            magnitudes[index] = level
        elif math.isfinite(magnitude):
            level, level_error = magnitude, error
