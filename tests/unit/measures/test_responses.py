"""Measures of the averaged response, and the verdicts on them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reference
from eeginfo.inference.doubts import Doubt, DoubtKind
from eeginfo.measures import pci_st
from eeginfo.series.ranks import rank_ranges
from support import coloured_noise, grouped, verdicts_of


@pytest.mark.parametrize("seed", range(8))
def test_pci_st_equals_the_plain_version(seed):
    rng = np.random.default_rng(seed)
    response = coloured_noise(seed, rng.integers(20, 90), 6) * rng.uniform(1, 4, 6)
    baseline = coloured_noise(seed + 100, rng.integers(20, 90), 6)
    if seed % 2:  # one channel of whole numbers, where many distances equal a level
        response, baseline = (4 * response[:, :1]).round(), baseline[:, :1].round()
    expected = reference.pci_st(response, baseline)
    assert expected > 0 and pci_st.compute(response, 100, baseline) == pytest.approx(expected)


@pytest.mark.parametrize(("counts", "doubted"), [((30, 90), ["a"]), ((36, 37), [])])
def test_uneven_averages_cast_doubt_on_what_noise_biases(counts, doubted):
    values, design, layout = grouped({"": 12}, ("x", "y"), "ab", linear=["b"])
    values["value"] += 5 * (values.condition == "x")
    trials = np.resize(counts, len(design))
    verdicts = verdicts_of(values, design, layout, stored="averages", trials=trials)
    assert verdicts.query("verdict == 'doubtful'").measure.tolist() == doubted
    side = "the x condition than in the y condition"
    assert set(verdicts.doubts) <= {"", Doubt(DoubtKind.TRIAL_COUNTS, side=side).text}


@settings(deadline=None)
@given(st.lists(st.integers(-9, 9), min_size=1, max_size=40), st.integers(0, 20))
def test_rank_ranges_hold_the_near_values_and_no_other(tenths, radius):
    """Tenths give ties, and distances that only rounding parts from the radius."""
    ascending, ranges = np.sort(tenths) / 10, np.empty((2, len(tenths)), np.uint32)
    rank_ranges(ascending, radius / 10, ranges)
    near = abs(ascending[:, None] - ascending) <= radius / 10
    assert ranges.tolist() == [near.argmax(1).tolist(), (near.argmax(1) + near.sum(1)).tolist()]
