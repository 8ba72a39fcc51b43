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
    signals,
    times,
)


def scenarios() -> Iterator[Scenario]:
    modules = paired, groups, models, prediction, permutation, times, signals, pairing, cohorts
    for module in modules:
        yield from module.scenarios()
