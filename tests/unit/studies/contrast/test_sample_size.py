"""The next study's size: its power, its cautious figure and its words."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.power import TTestIndPower, TTestPower

from eeginfo.publishing.report_elements import make_table
from eeginfo.studies.contrast.effects.sample_size import sample_size_table, subjects_needed
from eeginfo.studies.contrast.report.power import sample_size_caption, shown_sample_sizes

PEERS = {"paired": TTestPower(), "groups": TTestIndPower()}


def sizes(estimate, low, high, verdict, kind="paired", power=0.8):
    row = {"variant": "v", "measure": "m", "kind": kind, "first": "a", "second": "b", "within": ""}
    row |= {"estimate": estimate, "ci_low": low, "ci_high": high, "verdict": verdict}
    return sample_size_table(pd.DataFrame([row]), power)


@pytest.mark.parametrize("kind", PEERS)
@pytest.mark.parametrize("power", [0.5, 0.8, 0.9, 0.99])
def test_both_sizes_are_the_least_with_statsmodels_power(kind, power):
    (row,) = sizes(-0.9, -1.5, -0.3, "lower", kind, power).itertuples()
    assert (row.power, row.significance_level) == (power, 0.05)
    for effect, n in [(0.9, row.n_needed), (0.3, row.n_needed_at_weak_end)]:
        fewer, enough = (PEERS[kind].power(effect, size, 0.05) for size in (n - 1, n))
        assert fewer < power <= enough
    assert row.advice == f"to be cautious, plan for {row.n_needed_at_weak_end} {row.counts}"


# The least p is 2 / 2⁶ = 0.031 for six pairs, and 2 / C(8, 4) = 0.029 for two groups of four.
@pytest.mark.parametrize(("kind", "least"), [("paired", 6), ("groups", 4)])
def test_no_size_is_advised_at_which_the_verdicts_test_cannot_pass(kind, least):
    (row,) = sizes(6, 5, 7, "higher", kind).itertuples()
    assert row.n_needed_at_weak_end < least
    assert row.advice.startswith(f"plan for {least} {row.counts},")


def test_a_huge_effect_needs_two_subjects():
    assert subjects_needed(1e4, power=0.99) == 2


@pytest.mark.parametrize(
    ("effect", "said"),
    [
        ((0.007, -0.5, 0.5, "not shown"), "even the estimate would take over 1,000 subjects"),
        ((0, -0.5, 0.5, "not shown"), "even the estimate would take over 1,000 subjects"),
        ((0.5, 0.007, 1, "higher"), "nearer to zero would take over 1,000 subjects"),
        ((-0.5, -1, -1e-6, "lower"), "nearer to zero would take over 1,000 subjects"),
        ((0.4, -0.1, 0.9, "not shown"), "there is no cautious figure"),
        ((2, 1, 3, "too few subjects"), "there is no cautious figure"),
        ((np.nan, np.nan, np.nan, "no interval"), "no figure can be given"),
    ],
)
def test_the_page_prints_no_unrealistic_number(effect, said):
    table = sizes(*effect)
    assert said in table["advice"][0]
    (cells,) = make_table("", "", shown_sample_sizes(table)).rows
    assert not any(cell.number > 1000 for cell in cells if cell.number)


def test_the_file_keeps_the_number_that_the_page_words():
    table = sizes(0.5, 0.007, 1, "higher")
    expected = TTestPower().solve_power(0.007, None, 0.05, 0.8)
    assert table["n_needed_at_weak_end"][0] == pytest.approx(expected, abs=2)
    assert shown_sample_sizes(table)["n_needed_at_weak_end"][0] == "over 1,000"


def test_the_caption_states_power_and_level():
    assert "97.5% power in one two-sided t test at 0.05" in sample_size_caption(0.975)
