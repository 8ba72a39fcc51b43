"""Decisions on spans, in every way of placing epochs."""

import numpy as np
import pytest

from artefacts import CAP, Study, brain, save
from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.decisions import BY_DECISION, Decision
from eeginfo.recordings.epoching.marked_spans import MarkedSpans
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.report import Report
from eeginfo.recordings.source import QualityChecks, Source
from eeginfo.recordings.tables import tabulate_epochs
from eeginfo.recordings.trials import Trials

SEARCH = {"cleaning": None, "max_windows": 1, "quality_checks": QualityChecks()}
LONGEST = {"seconds": None, "max_windows": 1, "quality_checks": QualityChecks()}


@pytest.fixture
def cut(tmp_path):
    """Cut 30 s at 200 Hz, with a burst of noise in T7 and T8 from 11 to 13 s."""

    def run(*marks, annotations=(), hole=False, annotation=None, **settings):
        rng = np.random.default_rng(0)
        x = brain(rng, 30)
        for name, microvolts in {"T7": 150, "T8": 150}.items():
            x[2200:2600, CAP.index(name)] += microvolts * rng.standard_normal(400)
        if hole:
            x[4200] = np.nan
        path = save(tmp_path / "a_raw.fif", x, annotations=annotations)
        decisions = tuple(
            Decision(action, "seen", "s", path, onset=onset, duration=duration)
            for action, onset, duration in marks
        )
        source = Source("s", "a", path, 0, annotation=annotation, decisions=decisions)
        return Study({"a": [source]}, **{"cleaning": {"reject": True}} | settings)

    return run


def kept(study):
    return [segment.start for segment in study.segments]


def hints(study):
    return {notice.kind for notice in study.reports[0].hints + study.reports[0].notes}


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        ([], [0, 5, 15, 20, 25]),
        ([("drop", 20, 5)], [0, 5, 15, 25]),
        ([("drop", 19.99, 0.02)], [0, 5, 25]),
        ([("drop", 3, 1e-9)], [5, 15, 20, 25]),
        ([("drop", 24, 1000)], [0, 5, 15]),
        ([("keep", 10, 5)], [0, 5, 10, 15, 20, 25]),
        ([("keep", 11, 4)], [0, 5, 15, 20, 25]),
        ([("drop", 0, 20), ("keep", 10, 5)], [10, 20, 25]),
        ([("keep", 0, 30), ("drop", 6, 1)], [0, 10, 15, 20, 25]),
    ],
)
@pytest.mark.parametrize("resample", [None, 128])
def test_a_drop_takes_what_it_overlaps_and_a_keep_what_it_holds(cut, marks, expected, resample):
    assert kept(cut(*marks, resample=resample)) == expected


def test_a_mark_changes_no_sample_of_another_epoch(cut):
    assert np.array_equal(cut(("drop", 0, 5)).epochs("a"), cut().epochs("a")[1:])


def test_the_table_tells_who_decided_and_what_was_overruled(cut):
    (automatic,) = cut().reports
    assert list(map(sorted, automatic.channels_at_fault)) == [[], [], ["T7", "T8"], [], [], []]
    table = tabulate_epochs(table_of(Report, cut(("drop", 0, 5), ("keep", 10, 5)).reports))
    columns = ["kept", "reason", "decided_by", "decision_reason", "overruled"]
    assert table[columns].head(3).to_numpy().tolist() == [
        [False, "manual decision (seen)", "manual", "seen", ""],
        [True, "", "automatic", "", ""],
        [True, "", "manual", "seen", automatic.reasons[2]],
    ]


def test_a_keep_that_cannot_act_is_reported(cut):
    assert "keep_spares_nothing" in hints(cut(("keep", 11, 2)))
    assert not {"keep_spares_nothing", "keep_impossible"} & hints(cut(("keep", 9, 7)))
    study = cut(("keep", 20, 5), hole=True)
    assert 20 not in kept(study)
    assert "keep_impossible" in hints(study)


def test_a_span_past_the_end_matches_nothing(cut):
    (report,) = cut(("drop", 30, 5), ("drop", 29, 5)).reports
    assert [decision.onset for decision in report.unmatched] == [30]


@pytest.mark.parametrize(
    ("onset", "duration", "samples"),
    [
        (15, 2, []),
        (10, 30, []),
        (9, 20, range(90, 100)),
        (20, 21, range(100, 110)),
        (40, 1e-9, [100]),
    ],
)
def test_a_span_within_a_gap_matches_nothing(onset, duration, samples):
    """The recording, at 10 Hz, pauses from 10 to 40 s."""
    recording = Recording(["Cz"], ["eeg"], 10, 200, read=None, clock=[(100, 40.0)])
    decision = Decision("drop", "seen", "s", "a.edf", onset=onset, duration=duration)
    marks = MarkedSpans(recording, [decision])
    assert np.flatnonzero(marks.samples_with("drop", 0, 200)).tolist() == list(samples)
    assert marks.unmatched == ([] if samples else [decision])


@pytest.mark.parametrize("settings", [{}, SEARCH, LONGEST])
def test_dropping_everything_is_a_decision_and_no_fault(cut, settings):
    (report,) = cut(("drop", 0, 30), **settings).reports
    assert [problem.kind for problem in report.problems] == [BY_DECISION]


def test_too_few_epochs_are_a_fault_if_the_decisions_did_not_cause_it(cut):
    (report,) = cut(("drop", 0, 5), min_windows=6).reports
    assert [problem.kind for problem in report.problems] == ["too_few_epochs"]


def test_a_search_passes_dropped_spans_and_takes_kept_ones(cut):
    assert kept(cut(("drop", 2, 1), **SEARCH)) == [3]
    limited = SEARCH | {"max_amplitude": 150}
    assert kept(cut(("drop", 0, 9), **limited))[0] > 12.5
    assert kept(cut(("drop", 0, 9), ("keep", 10, 4), **limited)) == [9]


@pytest.mark.parametrize("settings", [{}, {"cleaning": None, "max_amplitude": 150}])
def test_the_longest_stretch_follows_the_decisions(cut, settings):
    (segment,) = cut(("keep", 10, 4), ("drop", 25, 1), **LONGEST | settings).segments
    assert (segment.start, len(segment.x)) == (0, 25 * 200)


def test_trials_follow_the_decisions_even_in_a_bad_annotation(cut):
    annotations = [(onset, 0, "tone") for onset in (3, 6, 12, 20)] + [(19.5, 1, "BAD_move")]
    settings = {"annotations": annotations, "annotation": "tone", "trials": Trials((-1, 1))}
    assert kept(cut(**settings)) == [2, 5]
    assert kept(cut(("drop", 2, 2), ("keep", 11, 2), ("keep", 19, 2), **settings)) == [5, 11, 19]


@pytest.mark.parametrize("span", [(0, 2), (14, 2), (28.5, 2)])
def test_a_kept_trial_that_passes_a_join_or_an_end_of_the_file_is_reported(cut, span):
    annotations = [(onset, 0, "tone") for onset in (0.5, 6, 15, 29.5)] + [(15.2, 0, "boundary")]
    settings = {"annotations": annotations, "annotation": "tone", "trials": Trials((-1, 1))}
    assert "keep_impossible" not in hints(cut(**settings))
    study = cut(("keep", *span), **settings)
    assert kept(study) == [5]
    assert "keep_impossible" in hints(study)
