"""An events file that names no condition, read through the sheet as a user gives it."""

import numpy as np
import pytest

from artefacts import brain, save
from eeginfo.recordings.cleaning.record import Cleanings
from eeginfo.recordings.pooling import prepare_sources
from eeginfo.studies.plan import make_plan

BAD = "onset\tduration\ttrial_type\n5\t5\tBAD_move\n"


@pytest.fixture
def kept_starts(tmp_path):
    def run(rows, events=BAD, annotations=(), **settings):
        save(tmp_path / "a_raw.fif", brain(np.random.default_rng(0), 30), annotations=annotations)
        (tmp_path / "a.tsv").write_text(events)
        lines = [f"s\t{condition}\t{start}\ta_raw.fif\ta.tsv\n" for condition, start in rows]
        (tmp_path / "sheet.tsv").write_text(
            "subject\tcondition\tstart\tpath\tevents\n" + "".join(lines)
        )
        contrast = {
            "recordings": str(tmp_path / "sheet.tsv"),
            "conditions": [condition for condition, _ in rows],
            "channels": "all",
            "passband": [1, 40],
            "measures": ["lz1"],
        } | (settings or {"seconds": 5, "epochs": "all"})
        study = make_plan({"results": str(tmp_path / "results"), "contrast": contrast}).studies[
            "contrast"
        ]
        reports = prepare_sources(study.cohort, study.preparation, Cleanings(), None)
        return {each.condition: each.problems or each.kept_starts for each in reports}

    return run


@pytest.mark.parametrize("condition", ["all", "rest"])
def test_bad_spans_alone_leave_the_rest_of_the_file(kept_starts, condition):
    assert kept_starts([(condition, 0)]) == {condition: [0, 10, 15, 20, 25]}


def test_conditions_that_start_tells_apart_end_at_the_next(kept_starts):
    assert kept_starts([("rest", 0), ("task", 20)]) == {"rest": [0, 10, 15], "task": [20, 25]}


def test_bad_spans_alone_keep_the_annotations_of_the_recording(kept_starts):
    starts = kept_starts(
        [("rest", 0), ("task", 0)], annotations=[(0, 15, "task"), (15, 10, "rest")]
    )
    assert starts == {"rest": [15, 20], "task": [0, 10]}


def test_the_only_condition_takes_the_whole_file_beside_other_events(kept_starts):
    assert kept_starts([("all", 0)], BAD + "12\t0\tcough\n") == {"all": [0, 10, 15, 20, 25]}


def test_a_named_condition_that_other_events_lack_is_refused(kept_starts):
    (problem,) = kept_starts([("rest", 0)], BAD + "12\t5\tresting\n")["rest"]
    assert problem.kind == "no_annotation: rest"


def test_trials_of_the_only_condition_take_the_only_marker(kept_starts):
    markers = [(onset, 0, "tone") for onset in (2, 7, 12, 17)]
    starts = kept_starts([("all", 0)], annotations=markers, trials={"span": [-1, 1]})
    assert starts == {"all": [1, 11, 16]}
