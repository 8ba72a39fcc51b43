"""The simulated studies on which the networks' tests are calibrated."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import pdist, squareform

from eeginfo.arrays import Floats
from eeginfo.stats.calibration import LEVEL, Scenario, null, planted
from eeginfo.studies.networks.comparison import halves_p
from eeginfo.studies.networks.separation import separation_of

PERMUTATIONS, FEATURES = 199, 5
IN_FIRST = np.arange(24) < 8

# Subjects x features.
Cohort = Callable[[Generator], Floats]


def scenarios() -> Iterator[Scenario]:
    shape = len(IN_FIRST), FEATURES
    nulls: dict[str, Cohort] = {
        "normal": lambda rng: rng.normal(size=shape),
        "skewed": lambda rng: rng.lognormal(size=shape),
    }
    trials: dict[str, Callable[[Cohort, Generator], bool | dict[str, bool]]] = {
        "groups": _separates,
        "split halves": _halves_differ,
    }
    for test, trial in trials.items():
        for case, cohort in nulls.items():
            yield null(test, f"{case}, 8 and 16", partial(trial, cohort), 4000)
        apart = partial(trial, lambda rng: rng.normal(size=shape) + IN_FIRST[:, None])
        yield planted(test, "1 SD apart, 8 and 16", apart, 500)


def _separates(cohort: Cohort, rng: Generator) -> dict[str, bool]:
    groups = np.where(IN_FIRST, "first", "second").tolist()
    found = separation_of(squareform(pdist(cohort(rng))), groups, PERMUTATIONS, rng)
    return {"PERMANOVA": found.p <= LEVEL, "nearest neighbour": found.nn_p <= LEVEL}


def _halves_differ(cohort: Cohort, rng: Generator) -> bool:
    metric = cohort(rng)[:, 0]
    return halves_p(metric[IN_FIRST], metric[~IN_FIRST]) <= LEVEL
