import json

import mne
import numpy as np
import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.events.tables import read_events_table
from eeginfo.recordings.io.companions import recording_files
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.plan import make_plan
from support import CHANNELS, SFREQ, coloured_noise, lines

X = coloured_noise(0)


def recording(root, subject="a", task="on", labels=CHANNELS):
    path = root / f"sub-{subject}/ses-1/eeg/sub-{subject}_ses-1_task-{task}_eeg.edf"
    path.parent.mkdir(parents=True, exist_ok=True)
    write_edf(path, X, SFREQ, labels)
    return path


def channels_table(path, rows):
    path.write_text("\n".join(["name type status", *rows]).replace(" ", "\t"))
    return path


def read(path, channels=None, **source):
    preparation = Preparation(channels, None, [None, None], None, {"v": Variant()})
    segments, report = prepare(Source("s", "", str(path), 0, bids=True, **source), preparation)
    return segments[0].x if segments else None, report


@pytest.fixture
def root(tmp_path):
    (tmp_path / "dataset_description.json").write_text("{}")
    for subject in "abcd":
        for task in ("on", "off"):
            recording(tmp_path, subject, task)
    return tmp_path


def plan(root, **settings):
    return make_plan(
        {"contrast": {"recordings": str(root), "conditions": ["on", "off"], **settings}}
    )


def test_the_nearest_sidecars_are_used_and_are_inputs(tmp_path):
    path = recording(tmp_path)
    good = [f"{name} EEG good" for name in CHANNELS[:3]]
    top = channels_table(tmp_path / "task-on_channels.tsv", [*good, "Oz VEOG good"])
    channels_table(tmp_path / "sub-a/sub-a_task-off_channels.tsv", [*good, "Oz ECG good"])
    events = tmp_path / "events.tsv"
    events.write_text("onset\tduration\ttrial_type\n2\t3\trest\n")
    assert recording_files(str(path)) == list(map(str, [path, top, events]))
    found, report = read(path, annotation="rest")
    np.testing.assert_allclose(found, X[256:640, [1, 0, 2]], atol=0.01)
    assert report.left_out == ["Oz (eog)"]

    near = channels_table(tmp_path / "sub-a/sub-a_channels.tsv", [*good, "Oz EEG bad"])
    assert recording_files(str(path)) == list(map(str, [path, near, events]))
    assert read(path)[1].left_out == ["Oz (bad)"]


def test_an_inherited_bad_channel_is_left_out_for_all_under_its_new_name(root):
    channels_table(root / "sub-b/sub-b_channels.tsv", ["Oz EEG bad"])
    study = plan(root, channels="all", rename={"Oz": "Iz"}).studies["contrast"]
    assert study.preparation.exclude_channels == ["Iz"]


@pytest.mark.parametrize(
    ("labels", "columns"),
    [
        (["In1", "In2", "In3", "In4"], [0, 1, 2, 3]),
        (["EEG Oz", "EEG Pz", "EEG Cz", "EEG Fz"], [3, 2, 1, 0]),
        (["In1", "Fz", "In3", "In4"], None),
        (["C3", "C4", "Pz", "Oz"], None),
    ],
)
def test_a_table_names_the_channels_only_where_that_is_sure(tmp_path, labels, columns):
    path = recording(tmp_path, labels=labels)
    channels_table(tmp_path / "channels.tsv", [f"{name} EEG good" for name in CHANNELS])
    found, report = read(path, CHANNELS)
    if columns:
        np.testing.assert_allclose(found, X[:, columns], atol=0.01)
    else:
        assert "Give the table the file's names" in str(report.problems[0])


def test_epochs_are_separate_whether_the_file_or_its_sidecar_says_so(tmp_path):
    path = recording(tmp_path)
    info = mne.create_info(CHANNELS, SFREQ, "eeg")
    epochs = mne.EpochsArray(X.reshape(2, -1, 4).swapaxes(1, 2) / 1e6, info, verbose="error")
    epochs.export(path.with_suffix(".set"), verbose="error")
    np.testing.assert_allclose(read(path.with_suffix(".set"), CHANNELS)[0], X[:640], atol=0.01)
    (tmp_path / "task-on_eeg.json").write_text(json.dumps({"RecordingType": "epoched"}))
    assert "nothing says where the joins are" in read(path)[1].notes[0].note
    path.with_suffix(".json").write_text(json.dumps({"EpochLength": 2}))
    np.testing.assert_allclose(read(path, CHANNELS)[0], X[:256], atol=0.01)


def test_every_subject_that_is_left_out_is_reported(root):
    (root / "sub-e/anat").mkdir(parents=True)
    assert any("sub-e has no recording" in warning for warning in lines(plan(root).warnings))

    for path in root.glob("sub-c/*/eeg/*"):
        path.rename(path.with_suffix(".nwb"))
    assert {source.subject for source in plan(root).studies["contrast"].cohort} == set("abcd")

    path = recording(root, "b")
    path.unlink()
    path.symlink_to(root / "nowhere")
    with pytest.raises(InputError, match=r"sub-b_.*datalad get"):
        plan(root)


def test_an_events_table_gives_seconds_and_texts(tmp_path):
    rows = [
        "onset duration trial_type value",
        "1.5 n/a cue 1",
        "2 3 cue 2",
        "9 0 n/a 7",
        "n/a 1 x 3",
    ]
    (tmp_path / "e.tsv").write_text("\r\n".join(rows).replace(" ", "\t"), "utf-8-sig")
    assert read_events_table(tmp_path / "e.tsv", 10).events == [
        *[(1.5, 0, "cue"), (1.5, 0, "cue/1"), (2, 3, "cue"), (2, 3, "cue/2"), (9, 0, "7")]
    ]


@pytest.mark.parametrize("onset", ["0:10", "#DIV/0!", "inf"])
def test_an_event_without_a_proper_onset_is_not_dropped(tmp_path, onset):
    (tmp_path / "e.tsv").write_text(f"onset\tvalue\n{onset}\tBAD\n")
    with pytest.raises(InputError, match=f"onset '{onset}' is no time"):
        read_events_table(tmp_path / "e.tsv", 10)


def with_runs(root, *labels):
    for path in list(root.rglob("*_task-on_eeg.edf")):
        for number, label in enumerate(labels):
            copy = path.with_name(path.name.replace("_eeg", f"_{label}_eeg"))
            write_edf(copy, coloured_noise(number + 1), SFREQ, CHANNELS)
        path.unlink()


def test_runs_of_one_condition_pool_only_when_asked(root):
    with_runs(root, "run-1", "run-2")
    with pytest.raises(InputError, match="pool the runs with `run: all`"):
        plan(root)
    cohort = plan(root, bids={"run": "all"}).studies["contrast"].cohort
    assert sorted(s.condition for s in cohort if s.subject == "a") == ["off", "on", "on"]


def test_acquisitions_never_pool(root):
    with_runs(root, "acq-wet_run-1", "acq-dry_run-2")
    with pytest.raises(InputError, match=r"several recordings where one is needed.*bids`\.$"):
        plan(root, bids={"run": "all"})
