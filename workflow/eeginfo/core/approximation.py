"""A number that says that it is not exact."""

import math
import warnings

from eeginfo.errors import MeasureWarning


class Approximation(float):
    """`standard_error` is NaN for a bound."""

    exact = False
    standard_error = math.nan


def approximate(value: float, how: str, standard_error: float = math.nan) -> Approximation:
    warnings.warn(how, MeasureWarning, stacklevel=4)
    result = Approximation(value)
    result.standard_error = standard_error
    return result
