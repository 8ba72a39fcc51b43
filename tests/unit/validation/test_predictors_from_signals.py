"""A few small studies of the predictors' calibration, from raw signals."""

from dataclasses import replace

import pytest

from eeginfo.stats.calibration import null, simulate
from eeginfo.validation.contrast.cases import SLOW
from eeginfo.validation.contrast.predictors import EFFECTS, NULLS

pytestmark = pytest.mark.simulation


def rate(studies, count):
    """Return the rate in a small pool, where only a change as large as slow waves has power."""
    small = replace(studies, case=SLOW, people=16, days=4)
    after_doubts, _ = simulate(null("", "", small, count), seed=1)
    return after_doubts.rate


@pytest.mark.parametrize("name", NULLS)
def test_a_null_seldom_gives_a_verdict(name):
    # At a true rate of 5%, over 6 of 40 has a chance of 0.3%.
    assert rate(NULLS[name], 40) <= 6 / 40


def test_an_effect_within_people_is_found():
    assert rate(EFFECTS["a flatter spectrum, within people"], 20) >= 0.5
