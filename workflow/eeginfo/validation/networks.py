"""The simulated studies on which the networks' tests are calibrated."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import pdist, squareform

from eeginfo.arrays import Floats
from eeginfo.stats.calibration import Scenario, null, planted
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.networks.comparison import mann_whitney_p
from eeginfo.studies.networks.separation import group_separation

PERMUTATIONS, FEATURES = 199, 5
IN_FIRST_GROUP = np.arange(24) < 8

# Draws the features of one cohort, as subjects x features.
Cohort = Callable[[Generator], Floats]


def scenarios() -> Iterator[Scenario]:
    shape = len(IN_FIRST_GROUP), FEATURES
    nulls: dict[str, Cohort] = {
        "normal": lambda rng: rng.normal(size=shape),
        "skewed": lambda rng: rng.lognormal(size=shape),
    }
    trials: dict[str, Callable[[Cohort, Generator], bool | dict[str, bool]]] = {
        "groups": _groups_differ,
        "split halves": _halves_differ,
    }
    for test, trial in trials.items():
        for case, cohort in nulls.items():
            yield null(test, f"{case}, 8 and 16", partial(trial, cohort), 4000)
        shifted_trial = partial(trial, lambda rng: rng.normal(size=shape) + IN_FIRST_GROUP[:, None])
        yield planted(test, "1 SD apart, 8 and 16", shifted_trial, 500)


def _groups_differ(cohort: Cohort, rng: Generator) -> dict[str, bool]:
    groups = np.where(IN_FIRST_GROUP, "first", "second").tolist()
    separation = group_separation(squareform(pdist(cohort(rng))), groups, PERMUTATIONS, rng)
    return {"PERMANOVA": separation.p <= LEVEL, "nearest neighbour": separation.nn_p <= LEVEL}


def _halves_differ(cohort: Cohort, rng: Generator) -> bool:
    metric = cohort(rng)[:, 0]
    return mann_whitney_p(metric[IN_FIRST_GROUP], metric[~IN_FIRST_GROUP]) <= LEVEL
