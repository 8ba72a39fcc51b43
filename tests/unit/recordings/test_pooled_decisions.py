"""Decisions in conditions that pool several files."""

import numpy as np
import pytest

from artefacts import Study, brain, save
from eeginfo.recordings.decisions import Decision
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
