"""The simulated studies on which the contrast's tests are calibrated."""

from collections.abc import Iterator

from eeginfo.contrast.calibration import groups, maps, models, paired, prediction
from eeginfo.stats.calibration import Scenario


def scenarios() -> Iterator[Scenario]:
    for part in (paired, groups, models, prediction, maps):
        yield from part.scenarios()
