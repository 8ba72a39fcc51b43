"""Mark a measure's value as an estimate or a bound, where the exact one costs too much."""

import math
import warnings

from eeginfo.errors import MeasureWarning


class Approximation(float):
    """A float that is not exact. `standard_error` is NaN if the value is a bound."""

    exact = False
    standard_error = math.nan


def approximate(value: float, how: str, standard_error: float = math.nan) -> Approximation:
    """Return the value as an `Approximation`, and warn with the text `how`."""
    warnings.warn(how, MeasureWarning, stacklevel=4)
    result = Approximation(value)
    result.standard_error = standard_error
    return result
