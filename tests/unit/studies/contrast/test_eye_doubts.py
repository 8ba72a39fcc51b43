"""From the ocular indices to the doubts on measures and on time windows."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from eeginfo.inference.confounds.eye_removal import eye_removal_doubts
from eeginfo.studies.contrast.designs.datasets import design_of
from eeginfo.studies.contrast.responses.eye_doubts import eye_courses_table
from eeginfo.studies.contrast.responses.tables import time_effects_table, window_doubts
from eeginfo.studies.contrast.verdicts.tables import verdicts_table
from support import grouped, judge_of, rechecks_of

CELL = ["subject", "condition"]
TIMES = np.arange(9) / 10


def pairs():
    """Return values in which both measures are higher in x, and a judge. Only a is linear."""
    values, design, layout = grouped({"": 14}, ("x", "y"), "ab", linear=["a"], on_average=["a"])
    values["value"] += 5 * (values.condition == "x")
    return values, judge_of(design, layout)


def indices(cells, **gaps):
    noise = np.random.default_rng(0).normal(0, 0.01, len(cells))
    return cells.assign(
        **{name: noise + gap * (cells.condition == "x") for name, gap in gaps.items()}
    )


@pytest.mark.parametrize(("gap", "side"), [(0.3, "the x condition"), (-0.3, "the y condition")])
def test_locked_blinks_make_the_average_doubtful(gap, side):
    values, judge = pairs()
    judge = replace(judge, confounds=indices(judge.design[CELL], locked_blinks=gap))
    table = verdicts_table(values, rechecks_of(values), judge)
    assert table.verdict.tolist() == ["doubtful", "higher"]
    assert table.doubts[0].startswith(f"blinks seem to follow the event more in {side}")


@pytest.mark.parametrize(("kept", "verdict"), [(5, "higher"), (0, "doubtful")])
def test_more_blinks_call_for_the_recheck_of_nonlinear_measures(kept, verdict):
    values, judge = pairs()
    judge = replace(judge, confounds=indices(judge.design[CELL], blinks=0.3))
    altered = values.assign(value=values.value - (5 - kept) * (values.condition == "x"))
    rechecks = pd.concat([rechecks_of(values), altered.assign(analysis="without_eyes")])
    assert verdicts_table(values, rechecks, judge).verdict.tolist() == ["higher", verdict]


def doubtful_times(values, judge, eye_courses):
    courses = values.merge(pd.DataFrame({"time": TIMES}), how="cross")
    doubts_on = partial(window_doubts, judge=judge, eye_courses=eye_courses, seconds=0.1)
    table = time_effects_table(courses, judge.design, judge.layout, [], judge.resampling, doubts_on)
    assert set(table.verdict) <= {"higher", "doubtful"}
    return [table.time[(table.measure == m) & (table.verdict == "doubtful")].tolist() for m in "ab"]


@pytest.mark.parametrize("highpass", [None, 0.3, 1])
def test_windows_are_doubtful_near_the_blinks_or_as_far_as_the_filter_spreads_them(highpass):
    values, judge = pairs()
    judge = replace(judge, verdict_settings=replace(judge.verdict_settings, highpass=highpass))
    cells = judge.design[CELL].merge(pd.DataFrame({"time": TIMES}), how="cross")
    eye_courses = indices(cells, locked_blinks=0.6 * (cells.time == 0.5))
    near = [0.4, 0.5, 0.6]
    expected = [TIMES.tolist() if highpass == 1 else near, near]
    assert doubtful_times(values, judge, eye_courses) == expected


def test_blinks_at_any_time_concern_only_the_windows_of_nonlinear_measures():
    values, judge = pairs()
    assert doubtful_times(values, judge, eye_courses_table([])) == [[], []]
    judge = replace(judge, confounds=indices(judge.design[CELL], blinks=0.3))
    assert doubtful_times(values, judge, eye_courses_table([])) == [[], TIMES.tolist()]


def removal_doubts(design, layout, is_removed):
    confounds = design[CELL].assign(eyes_removed=is_removed.astype(float))
    design = design_of(design, layout)
    return [
        (comparison.kind, doubt.text)
        for comparison in design.comparisons
        for doubt in eye_removal_doubts(confounds, design, comparison)
    ]


# Fisher's p is 2 * C(10, k) / C(20, k): 0.033 for 5 of 10 against none, and 0.087 for 4.
@pytest.mark.parametrize(("group", "other"), ["pc", "cp"])
@pytest.mark.parametrize("count", [0, 4, 5])
def test_groups_that_differ_in_eye_cleaning_get_a_doubt(group, other, count):
    _, design, layout = grouped({"p": 10, "c": 10}, ("x", "y"))
    doubts = removal_doubts(
        design, layout, design.subject.isin([f"{group}{n}" for n in range(count)])
    )
    text = (
        f"eye artefacts were removed more often in the {group} group than in the {other} group "
        "(5 of 10 against 0 of 10)"
    )
    assert doubts == [(kind, text) for kind in ("groups", "groups", "interaction") if count == 5]


def test_conditions_that_differ_in_eye_cleaning_get_a_doubt():
    _, design, layout = grouped({"": 6}, ("x", "y"))
    [(_, text)] = removal_doubts(design, layout, design.condition == "y")
    assert text.endswith("in the y condition than in the x condition (6 of 6 against 0 of 6)")
