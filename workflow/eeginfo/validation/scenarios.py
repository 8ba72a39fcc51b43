"""The scenarios of all studies' tests. A test joins through the `scenarios` of its own module."""

from collections.abc import Iterator

from eeginfo.stats.calibration import Scenario
from eeginfo.validation import networks
from eeginfo.validation.contrast import groups, maps, models, paired, permutation, prediction, times
from eeginfo.validation.triplets import scenarios as triplets


def _of_contrast() -> Iterator[Scenario]:
    for part in (paired, groups, models, prediction, maps, permutation, times):
        yield from part.scenarios()


SCENARIOS = {
    "contrast": _of_contrast,
    "triplets": triplets.scenarios,
    "networks": networks.scenarios,
}
