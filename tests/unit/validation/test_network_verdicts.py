from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from eeginfo.stats.calibration import TOLERATED
from eeginfo.validation import network_verdicts as calibration
from eeginfo.validation.contrast.verdicts import ANY_VERDICT

STUDIES = 8


def counts(studies, case):
    trial, rng = replace(studies, case=case), np.random.default_rng(0)
    outcomes = [trial(rng) for _ in range(STUDIES)]
    return {name: sum(outcome[name] for outcome in outcomes) for name in outcomes[0]}


@pytest.mark.simulation
def test_another_reference_gives_no_more_findings_than_tolerated():
    found = counts(calibration.IN_PAIRS, calibration.CZ)
    assert found[ANY_VERDICT] <= stats.binom.ppf(0.99, STUDIES, TOLERATED)


@pytest.mark.simulation
def test_a_lagged_rhythm_is_found_at_its_edge():
    found = counts(calibration.IN_PAIRS, calibration.LAGGED)
    assert found["that edge in pli"] >= stats.binom.ppf(0.01, STUDIES, 0.9)
