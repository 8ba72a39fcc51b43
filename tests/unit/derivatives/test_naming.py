"""Names become BIDS labels that never collide."""

import re

from hypothesis import given
from hypothesis import strategies as st

from eeginfo.derivatives.folder import MANIFEST, Folder
from eeginfo.derivatives.naming import bids_labels, name_sources
from eeginfo.recordings.source import Source


def stems(*sources, study="contrast"):
    names = name_sources({study: sources})[study]
    descs = bids_labels(name.description("v") for name in names)
    return [name.stem("eeg", descs[name.description("v")]) for name in names]


@given(st.sets(st.text("aAx1_-é眼 ", max_size=3)))
def test_labels_are_valid_and_differ_in_more_than_case(names):
    labels = bids_labels(names)
    assert all(re.fullmatch("[A-Za-z0-9]+", label) for label in labels.values())
    assert len({label.lower() for label in labels.values()}) == len(names)
    assert labels == bids_labels(sorted(names, reverse=True))


def test_a_valid_name_keeps_its_label():
    labels = bids_labels(["p_1", "p1", "sub-07", "Müller"], "sub-")
    assert [labels[name] for name in ("p1", "sub-07", "Müller")] == ["p1", "07", "Muller"]


def test_files_of_one_condition_are_numbered_within_their_session():
    sessions = ["night 1", "night 1", "night 2"]
    sources = [Source("s", "a_b", f"{n}.edf", 0, session=name) for n, name in enumerate(sessions)]
    assert stems(*sources) == [
        "sub-s/ses-night1/eeg/sub-s_ses-night1_task-ab_run-1_desc-v",
        "sub-s/ses-night1/eeg/sub-s_ses-night1_task-ab_run-2_desc-v",
        "sub-s/ses-night2/eeg/sub-s_ses-night2_task-ab_desc-v",
    ]


def test_a_bids_file_keeps_its_entities_and_its_conditions_go_into_desc():
    entities = "sub-01_ses-2_task-odd_acq-hd_run-03"
    path = f"/home/someone/raw/sub-01/ses-2/eeg/{entities}_eeg.edf"
    rows = [("rare", 0), ("common", 0), ("common", 60)]
    sources = [Source("01", condition, path, start, bids=True) for condition, start in rows]
    assert stems(*sources) == [
        f"sub-01/ses-2/eeg/{entities}_desc-{desc}"
        for desc in ("rarev", "commonpart1v", "commonpart2v")
    ]
    assert name_sources({"contrast": sources})["contrast"][0].source == path.partition("raw/")[2]


def test_an_earlier_run_is_deleted_and_other_files_stay(tmp_path):
    root = tmp_path / "derivatives"
    folder = Folder(root)
    for name in ("sub-a/eeg/a.json", "sub-b/eeg/b.json"):
        folder.write_json(name, {})
    (root / "sub-b" / "notes.txt").touch()
    Folder(root)
    left = {path.relative_to(root).as_posix() for path in root.rglob("*")}
    assert left == {MANIFEST, "sub-b", "sub-b/notes.txt"}
