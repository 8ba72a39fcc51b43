"""Paired differences whose ties survive floating point."""

import numpy as np

from eeginfo.arrays import Floats

ROUNDING = 8 * np.finfo(np.float64).eps


def paired_differences(first: Floats, second: Floats) -> Floats:
    """first - second, with magnitudes that differ only by rounding error made equal.

    0.3 - 0.1 and 0.4 - 0.2 are a tie to the reader. Ranks and scales must see them as one.
    """
    differences = first - second
    magnitudes = np.abs(differences)
    errors = ROUNDING * np.maximum(np.abs(first), np.abs(second))
    level, level_error = 0.0, 0.0
    for index in np.argsort(magnitudes, kind="stable"):
        if magnitudes[index] - level <= errors[index] + level_error:
            magnitudes[index] = level
        elif np.isfinite(magnitudes[index]):
            level, level_error = magnitudes[index], errors[index]
    return np.sign(differences) * magnitudes + 0.0  # adding zero turns -0 into 0
