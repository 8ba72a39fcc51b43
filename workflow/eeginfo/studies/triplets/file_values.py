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

    The second version is under the average reference. The third is too, and has the bias removed,
    which depends on the number of independent samples in a window and so on the state's spectrum.
    The bias falls with the root of that number, or faster. Extrapolating at that rate from half
    windows removes all of it or more, so the result serves only as a check, and can be negative.
    """
    referenced = [window - window.mean(axis=1, keepdims=True) for window in windows]
    values = _window_means(referenced, grid, settings)
    half = len(windows[0]) // 2
    halves = [part for window in referenced for part in (window[:half], window[-half:])]
    # Half a window may be constant where an amplifier saturates, and then has no correlations.
    halves = [part for part in halves if np.ptp(part, axis=0).all()]
    bias = (_window_means(halves, grid, settings) - values) / (np.sqrt(2) - 1)
    return np.array([_window_means(windows, grid, settings), values, values - bias])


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
