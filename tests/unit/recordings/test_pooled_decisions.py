"""Decisions in conditions that pool several files."""

import numpy as np
import pytest

from artefacts import Study, brain, save
from eeginfo.recordings.decisions import BY_DECISION, Decision, DecisionRow
from eeginfo.recordings.quality.unmatched import unmatched_problems
from eeginfo.recordings.source import Source
from eeginfo.recordings.trials import Trials

# Too few to interpolate one, so a dropped channel is lost.
NAMES = ["Fz", "Cz", "Pz", "Oz"]


@pytest.fixture
def source(tmp_path):
    """Write 20 s with five tones. The name's first letter is the condition."""

    def write(name, *marks, annotation=None):
        x = brain(np.random.default_rng(list(name.encode())), 20, names=NAMES)
        tones = [(onset, 0, "tone") for onset in (3, 6, 9, 12, 15)]
        path = save(tmp_path / f"{name}_raw.fif", x, NAMES, annotations=tones)
        decisions = tuple(Decision("drop", "seen", "s", **{"path": path} | mark) for mark in marks)
        return Source("s", name[0], path, 0, annotation=annotation, decisions=decisions)

    return write


@pytest.mark.parametrize(
    ("lost", "warned"),
    [
        ({"a1": "Cz"}, ["a1"]),
        ({"a1": "Cz", "b2": "Pz"}, ["a1", "b2"]),
        ({"a1": "Cz", "b2": "Cz"}, []),
        ({"a1": "Cz", "a2": "Cz", "b1": "Cz", "b2": "Cz"}, []),
        ({}, []),
    ],
)
def test_a_lost_channel_that_undoes_equal_trial_counts_is_reported(source, lost, warned):
    names = ["a1", "a2", "b1", "b2"]
    marks = {name: [{"channel": channel}] for name, channel in lost.items()}
    sources = [source(name, *marks.get(name, []), annotation="tone") for name in names]
    study = Study({"a": sources[:2], "b": sources[2:]}, None, trials=Trials((-1, 1)))
    assert [report.windows for report in study.reports] == [5] * 4
    kinds = [[hint.kind for hint in report.hints] for report in study.reports]
    found = zip(names, kinds, strict=True)
    assert [name for name, hints in found if "trials_unequal_by_channel" in hints] == warned


@pytest.mark.parametrize(
    ("seconds", "min_epochs", "left"),
    [
        (10, 3, "2 of the 3 epochs that `min_epochs` asks for"),
        (20, 3, "no epoch"),
        (20, 9, "no epoch"),
    ],
)
def test_spans_that_leave_too_few_epochs_read_as_a_decision(source, seconds, min_epochs, left):
    files = [source("a1", {"onset": 0, "duration": seconds})]
    (report,) = Study({"a": files}, None, min_windows=min_epochs).reports
    cause = f"the spans that `decisions` drops leave it {left}: seen."
    assert [(each.kind, each.cause) for each in report.problems] == [(BY_DECISION, cause)]


def test_a_file_that_is_too_short_in_any_case_stays_a_bad_one(source):
    files = [source("a1", {"onset": 0, "duration": 5})]
    (report,) = Study({"a": files}, None, min_windows=5).reports
    assert [problem.kind for problem in report.problems] == ["too_few_epochs"]


def test_rows_on_a_file_that_is_not_needed_are_neither_refused_nor_counted(source):
    files = [source("a1"), source("a2", {"onset": 0, "duration": 5}, {"channel": "Cz"})]
    used, unused = Study({"a": files}, None, max_windows=2).reports
    assert (used.windows, set(used.channels)) == (2, set(NAMES))
    assert [hint.kind for hint in unused.hints] == ["file_unused"]
    assert not (unused.decided_epochs or unused.manual_channels or unused.problems)
    rows = [DecisionRow("decisions.tsv", "line 2", {}, (each,)) for each in files[1].decisions]
    assert unmatched_problems([(rows, [used, unused])]) == []
