"""From acquisition indices to flags, rechecks and doubts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eeginfo.inference.confounds import flags
from eeginfo.inference.confounds.alterations import ON_REQUEST
from eeginfo.inference.confounds.eye_indices import EYE_INDICES
from eeginfo.inference.confounds.indices import INDICES, SCOPES
from eeginfo.studies.contrast.designs.datasets import design_of
from eeginfo.studies.contrast.verdicts.tables import verdicts_table
from support import grouped, judge_of, rechecks_of

USUAL = {"roll_off": -0.2, "bridge": -1.1, "common_mode": -0.3, "balance": 0}
USUAL |= {"gain_C3": 0, "gain_O1": 0.2}


def study(n=16, paired=False):
    """Return values, design, layout and confounds, and which cells are on the first side."""
    sides = ({"": n}, ("x", "y")) if paired else ({"p": n, "c": n},)
    values, design, layout = grouped(*sides, measures="ab")
    noise = np.random.default_rng(0).normal(0, 0.01, (len(design), len(USUAL)))
    confounds = design[["subject", "condition"]].assign(path="", closest_channels="C3 and P3")
    confounds[list(USUAL)] = noise + list(USUAL.values())
    is_first = design.condition == "x" if paired else design.group == "p"
    return values, design, layout, confounds, is_first.to_numpy()


def verdicts(values, design, layout, confounds, smallest_effect=None, **altered):
    judge = judge_of(design, layout, smallest_effect=smallest_effect)
    further = [table.assign(analysis=name) for name, table in altered.items()]
    rechecks = pd.concat([rechecks_of(values), *further])
    return verdicts_table(values, rechecks, replace(judge, confounds=confounds))


def shifted(values, cells, a=0, b=0):
    """Add a and b to the measures of those names, in the marked cells."""
    return values.assign(value=values.value + np.outer(cells, [a, b]).ravel())


@pytest.mark.parametrize("paired", [False, True])
def test_the_table_has_the_t_test_of_each_index(paired):
    _, design, layout, confounds, is_first = study(paired=paired)
    table = flags.tests_table(flags.index_tests(confounds, design_of(design, layout)))
    sides = confounds.balance[is_first], confounds.balance[~is_first]
    expected = stats.ttest_rel(*sides) if paired else stats.ttest_ind(*sides, equal_var=False)
    row = table.set_index("index").loc["balance"]
    assert [row.p, row.mean_first, row.sd_second] == pytest.approx(
        [expected.pvalue, sides[0].mean(), sides[1].std()]
    )
    assert not table.flagged.any()


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("index", "gap", "analysis", "seen"),
    [
        ("roll_off", -0.9, "equal_highpass", "the power falls off more below 1 Hz"),
        ("common_mode", 2, "average_reference", "the channels have more signal in common"),
        (
            "balance",
            0.1,
            "average_reference",
            "the left channels are stronger relative to the right ones",
        ),
        ("gain_O1", 0.15, "equal_gain", "O1 is stronger relative to the other channels"),
    ],
)
def test_a_finding_must_outlast_a_flagged_index(paired, sign, index, gap, analysis, seen):
    values, design, layout, confounds, is_first = study(paired=paired)
    confounds[index] += sign * gap * is_first
    altered = {analysis: shifted(values, is_first, b=5)}
    table = verdicts(shifted(values, is_first, 5, 5), design, layout, confounds, **altered)
    side = (["x condition", "y condition"] if paired else ["p group", "c group"])[::sign]
    assert list(table.verdict) == ["doubtful", "higher"]
    assert table.doubts[0].startswith(f"{seen} in the {side[0]} than in the {side[1]}")


def test_a_flag_puts_no_doubt_on_what_is_not_shown():
    values, design, layout, confounds, is_first = study()
    confounds["roll_off"] -= is_first
    table = verdicts(values, design, layout, confounds, equal_highpass=values)
    assert set(table.verdict) == {"not shown"} and set(table.doubts) == {""}


def test_an_index_is_a_covariate_if_its_analysis_has_no_values():
    values, design, layout, confounds, is_first = study()
    confounds["common_mode"] -= 2 * is_first
    table = verdicts(shifted(values, is_first, 5), design, layout, confounds)
    assert table.verdict[0] == "doubtful" and "`common_mode`" in table.note[0]


@pytest.mark.parametrize(("n", "gap", "flagged"), [(40, 0.05, False), (4, 0.5, True)])
def test_a_gap_counts_by_its_size_and_in_few_pairs_too(n, gap, flagged):
    _, design, layout, confounds, is_first = study(n, paired=True)
    confounds["roll_off"] += gap * is_first
    roll_off = flags.index_tests(confounds, design_of(design, layout))[0]
    assert roll_off.p < 0.001 and roll_off.flagged == flagged


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize(("count", "of_b"), [(24, "doubtful"), (13, "higher")])
def test_a_finding_must_hold_without_the_bridged_recordings(paired, count, of_b):
    values, design, layout, confounds, is_first = study(24, paired)
    is_bridged = is_first & (is_first.cumsum() <= count)
    confounds["bridge"] -= 1.5 * is_bridged
    values = shifted(shifted(values, is_bridged, a=20), is_first, b=5)
    table = verdicts(values, design, layout, confounds)
    assert list(table.verdict) == ["doubtful", of_b]
    example = confounds.subject[confounds.bridge.idxmin()]
    assert table.doubts[0].startswith("electrodes are bridged more often in the ")
    assert table.doubts[0].endswith(f"(C3 and P3 in {example})")


def test_the_side_with_more_slow_power_is_filtered():
    _, design, layout, confounds, is_first = study()
    confounds["roll_off"] -= 0.6 * is_first
    design = design_of(design, layout)
    tests = flags.index_tests(confounds, design)
    cutoffs = flags.highpass_cutoffs(tests, design, design.comparisons[0])
    assert list(cutoffs) == list(design.cells[~is_first])
    (cutoff,) = set(cutoffs.values())
    lower, upper = (f**2 / (f**2 + cutoff**2) for f in (0.375, 1.625))
    assert np.log10(lower / upper) == pytest.approx(-0.6, abs=0.03)


def test_a_groups_reference_concerns_its_interaction_but_not_the_conditions():
    values, design, layout = grouped({"p": 16, "c": 16}, ("x", "y"), measures="ab")
    confounds = design[["subject", "condition"]].assign(common_mode=-2.0 * (design.group == "p"))
    changed = (design.group == "p") & (design.condition == "x")
    table = verdicts(
        shifted(values, changed, 8), design, layout, confounds, average_reference=values
    )
    of_a = table[table.measure == "a"].set_index(["kind", "within"]).verdict
    assert (of_a["interaction", "x - y"], of_a["paired", "p"]) == ("doubtful", "higher")
    called = flags.called_for(flags.index_tests(confounds, design_of(design, layout)))
    assert [comparison.kind for comparison in called] == ["groups", "groups", "interaction"]


@pytest.mark.parametrize(("level", "flagged"), [(-0.8, False), (-1.4, True)])
def test_alike_channels_are_flagged_only_if_they_could_be_bridged(level, flagged):
    _, design, layout, confounds, is_first = study(paired=True)
    confounds["bridge"] += level - USUAL["bridge"] + 0.4 * is_first
    table = flags.tests_table(flags.index_tests(confounds, design_of(design, layout)))
    assert table.set_index("index").flagged["bridge"] == flagged


@pytest.mark.parametrize(("gap", "verdict"), [(0, "equivalent"), (1, "doubtful")])
def test_a_flagged_index_may_hide_an_effect(gap, verdict):
    values, design, layout, confounds, is_first = study(60)
    confounds["roll_off"] -= gap * is_first
    hidden = shifted(values, is_first, 5, 5)
    table = verdicts(values, design, layout, confounds, smallest_effect=1, equal_highpass=hidden)
    assert set(table.verdict) == {verdict}


def test_every_analysis_that_an_index_calls_for_is_computed_and_worded():
    called = {name for index in (*INDICES, *EYE_INDICES) for name in index.analyses}
    assert called == set(ON_REQUEST) == set(SCOPES)
