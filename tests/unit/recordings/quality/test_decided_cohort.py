"""A dropped recording has no say in the cohort's checks, and a row must match some opened file."""

from dataclasses import replace

import pytest

from eeginfo.errors import InputError, Problem
from eeginfo.recordings.decisions import Decision, DecisionRow
from eeginfo.recordings.quality.cohort import CohortRules, check_cohort
from eeginfo.recordings.quality.unmatched import unmatched_problems
from eeginfo.recordings.report import Report

PAIRED = CohortRules(conditions=("x", "y"))
MARK = Decision("drop", "loose", "a", channel="T8")
ROWS = [DecisionRow("decisions.tsv", "line 4", {}, (MARK,))]


def good(subject, condition, **fields):
    report = Report(subject, condition, f"{subject}{condition}.edf", channels=["Fz", "T7"])
    return replace(report, **{"sfreq": 100, "windows": 1} | fields)


def dropped(subject, condition):
    problems = [Problem("dropped_by_decision", "asleep")]
    return Report(subject, condition, f"{subject}{condition}.edf", problems)


def test_the_other_side_of_a_dropped_pair_has_no_say_in_rates_and_channels():
    odd = good("a", "y", sfreq=250, channels=["Oz"])
    reports = [dropped("a", "x"), odd, good("b", "x"), good("b", "y")]
    assert check_cohort(reports, PAIRED) == (reports[2:], reports[:1])


def test_a_condition_stays_if_another_of_its_files_does_or_if_no_pair_is_needed():
    pooled = [dropped("a", "x"), good("a", "x", path="second.edf"), good("a", "y")]
    assert check_cohort(pooled, PAIRED)[0] == pooled[1:]
    single = [dropped("a", "x"), good("a", "y")]
    assert check_cohort(single, replace(PAIRED, needs_all_conditions=False))[0] == single[1:]


def test_only_the_faults_that_nobody_decided_on_stop_a_run():
    broken = good("b", "", problems=[Problem("flat", "it is flat.")])
    with pytest.raises(InputError) as caught:
        check_cohort([dropped("a", ""), broken, good("c", "")], CohortRules())
    assert [problem.kind for problem in caught.value.details] == ["flat"]


def test_a_row_is_refused_only_if_no_opened_file_of_any_study_has_its_channel():
    lacking = good("a", "x", unmatched=[MARK])
    (problem,) = unmatched_problems([(ROWS, [lacking, dropped("a", "y"), good("b", "x")])])
    assert problem.place == "decisions.tsv, line 4"
    assert not unmatched_problems([(ROWS, [lacking, good("a", "y")])])
    assert not unmatched_problems([(ROWS, [lacking]), (ROWS, [good("a", "")])])
    assert not unmatched_problems([(ROWS, [dropped("a", "x")])])
