import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from eeginfo.inference.options import Resampling
from eeginfo.stats.calibration import TOLERATED, null
from eeginfo.validation.contrast import cases
from eeginfo.validation.contrast.verdicts import (
    ANY_VERDICT,
    BEFORE_DOUBTS,
    IN_GROUPS,
    IN_PAIRS,
    IN_TRIALS,
    INIT_MEASURES,
    SCENARIOS,
    simulate_verdicts,
)

STUDIES = 10


def rates(studies, case, measures, subjects=12):
    """Return the rate of each outcome in small studies, which use everyone in their pool."""
    people = subjects * (len(studies.groups) or 1)
    small = replace(studies, case=case, people=people, subjects=subjects, measures={"": measures})
    found = simulate_verdicts([null("", case.name, small, STUDIES)], seed=1)
    return {rate.test.strip(", "): rate.rate for rate in found}


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("studies", "case", "measures"),
    [
        (IN_GROUPS, cases.MUSCLE, INIT_MEASURES),
        (IN_GROUPS, cases.AVERAGE_REFERENCE, ["c_n", "coherence"]),
        (IN_PAIRS, cases.WHITE_NOISE, INIT_MEASURES),
        (IN_PAIRS, cases.BRIDGE, ["c_n"]),
        (IN_PAIRS, cases.HIGHPASS, ["lz1", "delta_power"]),
    ],
)
def test_a_nuisance_is_significant_but_gives_no_verdict(studies, case, measures):
    found = rates(studies, case, measures)
    assert found[BEFORE_DOUBTS] >= 0.5
    assert found[ANY_VERDICT] <= 0.2


@pytest.mark.simulation
@pytest.mark.parametrize(
    ("studies", "case", "measures"),
    [
        (IN_PAIRS, cases.SLOW, INIT_MEASURES),
        (IN_GROUPS, cases.COUPLED, ["c_n"]),
        (IN_TRIALS, cases.RESPONSES[0], ["evoked_amplitude"]),
    ],
)
def test_a_change_of_the_brain_gives_a_verdict(studies, case, measures):
    assert rates(studies, case, measures)[case.finds or ANY_VERDICT] >= 0.8


@pytest.mark.simulation
def test_the_quick_test_agrees_with_the_verdicts_table():
    studies = replace(IN_GROUPS, case=cases.AVERAGE_REFERENCE, people=12, subjects=6)
    pool, _ = studies._recorded
    answers = set()
    for seed, layout in product(range(15), studies._layouts.values()):
        study = pool.study(studies._draw_design(np.random.default_rng(seed)), layout)
        resampling = Resampling(seed, 1000, 0.95)
        expected = (study.verdicts(layout, resampling)["p_corrected"] <= 0.05).any()
        assert study.is_significant(layout, resampling) == expected
        answers.add(expected)
    assert answers == {False, True}


def test_only_the_rate_after_doubts_has_a_target():
    outcomes = {ANY_VERDICT: False, BEFORE_DOUBTS: True}
    after, before = simulate_verdicts([null("", "", lambda rng: outcomes, 1, TOLERATED)], seed=1)
    assert after.target == TOLERATED
    assert math.isnan(before.target)


def test_no_two_scenarios_share_a_row_of_the_table():
    rows = [
        (scenario.test, measures, scenario.case)
        for scenarios in SCENARIOS.values()
        for scenario in scenarios()
        for measures in scenario.trial.measures
    ]
    assert len(set(rows)) == len(rows)
