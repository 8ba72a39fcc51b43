"""Naming a recording in a message so that it can be told from the others."""

import pytest

from eeginfo.core.names import short_names
from eeginfo.core.notices import Notice, one_line_per_kind, with_short_names


@pytest.mark.parametrize(
    "names",
    [
        ["s1_rest.edf", "s2_rest.edf"],
        ["P1/eeg.edf", "P2/eeg.edf"],
        ["P1/raw/eeg.edf", "P2/raw/eeg.edf"],
        ["open/P2/*.txt", "closed/P2/*.txt"],
        ["P1/*.txt"],
        ["s1_*.txt", "s2_*.txt"],
        ["P1/*/rest.txt", "P2/*/rest.txt"],
    ],
)
def test_a_name_is_the_shortest_end_that_tells_the_paths_apart(names):
    paths = [f"/home/data/{name}" for name in names]
    assert list(short_names(paths + paths).values()) == names


def test_a_path_that_ends_another_is_told_from_it():
    assert list(short_names(["eeg.edf", "old/eeg.edf"]).values()) == ["eeg.edf", "old/eeg.edf"]


def test_a_warning_on_one_file_tells_it_from_those_without_a_warning():
    paths = ["data/P1/eeg.edf", "data/P2/eeg.edf"]
    notices = [Notice("a", "it is flat", about=(paths[1],)), Notice("b", "too few", about=("P1",))]
    named = with_short_names(notices, paths)
    assert one_line_per_kind(named) == ["P2/eeg.edf: it is flat.", "P1: too few."]
    assert named[0].line() == "data/P2/eeg.edf: it is flat."
