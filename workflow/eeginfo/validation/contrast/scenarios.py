"""All scenarios that calibrate the contrast's tests."""

from collections.abc import Iterator

from eeginfo.stats.calibration import Scenario
from eeginfo.validation.contrast import (
    cohorts,
    groups,
    models,
    paired,
    pairing,
    permutation,
    prediction,
    times,
)


def scenarios() -> Iterator[Scenario]:
    for module in (paired, groups, models, prediction, permutation, times, pairing, cohorts):
        yield from module.scenarios()
