"""Each contact's redundancy, synergy and LSI in one file, which the states are compared in.

Unlike R and S, these sums take every triplet, significant or not. A sum of positive parts is biased
upwards by noise, and less so if II is first averaged over more windows. So each window is summed
by itself, and the bias is the same for a short file as for a long one.
"""

from collections.abc import Sequence

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.studies.triplets.analysis import local_synchronisation, make_estimator
from eeginfo.studies.triplets.grid import Grid, triplet_members
from eeginfo.studies.triplets.settings import Analysis


def file_values(windows: Sequence[Floats], grid: Grid, settings: Analysis) -> Floats:
    """Return a file's values as `VERSIONS` x estimators x `QUANTITIES` x contacts.

    The versions are under the recorded and the average reference, and then both without the bias.
    """
    referenced = [window - window.mean(axis=1, keepdims=True) for window in windows]
    recorded, average = (_window_means(each, grid, settings) for each in (windows, referenced))
    return np.array(
        [
            recorded,
            average,
            _without_bias(recorded, windows, grid, settings),
            _without_bias(average, referenced, grid, settings),
        ]
    )


def _without_bias(
    values: Floats, windows: Sequence[Floats], grid: Grid, settings: Analysis
) -> Floats:
    """Remove the bias, which grows where signals are slower or two of a triplet are correlated.

    It falls with the root of a window's length, or faster. Extrapolating at that rate from half
    windows removes all of it or more, so the result serves only as a check, and can be negative.
    """
    half = len(windows[0]) // 2
    halves = [part for window in windows for part in (window[:half], window[-half:])]
    # Half a window may be constant where an amplifier saturates, and then has no correlations.
    halves = [part for part in halves if np.ptp(part, axis=0).all()]
    return values - (_window_means(halves, grid, settings) - values) / (2**0.5 - 1)


def _window_means(windows: Sequence[Floats], grid: Grid, settings: Analysis) -> Floats:
    """Return estimators x quantities x contacts. A triplet without an II adds nothing."""
    if not windows:
        return np.full((len(settings.estimators), 3, len(grid)), np.nan)
    members = triplet_members(len(grid)).ravel()
    lsi = local_synchronisation(windows, grid)[0]
    values = []
    for name in settings.estimators:
        estimator = make_estimator(name, windows, settings)
        parts = np.zeros((2, len(members) // 3))
        for window in estimator.windows:
            ii = estimator.interaction(window)
            parts += np.fmax([ii, -ii], 0)
        sums = [np.bincount(members, np.repeat(part, 3)) / len(windows) for part in parts]
        values.append([*sums, lsi])
    return np.array(values)
