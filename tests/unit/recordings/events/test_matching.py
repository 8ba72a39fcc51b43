"""Which events a name selects, and where events come from, with MNE as the reference."""

import mne
import numpy as np
import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.events.counts import count_events
from eeginfo.recordings.events.matching import annotations_named, event_markers, match_names
from eeginfo.recordings.events.onsets import event_onsets
from eeginfo.recordings.events.sleep_stages import hypnogram_stages
from eeginfo.recordings.io.annotations import annotations_from_runs, bad_annotations
from eeginfo.recordings.io.companions import recording_files
from eeginfo.recordings.io.formats.mne_objects import from_raw
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.source import Preparation, Source
from eeginfo.recordings.trials import Trials
from support import coloured_noise, texts

RATE, LENGTH = 10, 6000
TRIALS = Preparation(None, None, (None, None), None, {}, trials=Trials())
ONSETS = 20 + 15 * np.arange(40)


def raw_with(names=(), step=1.5, duration=0, trigger=None, first_samp=0):
    x, labels, kinds = 1e-6 * coloured_noise(0, LENGTH, 1).T, ["Cz"], ["eeg"]
    if trigger is not None:
        x, labels, kinds = np.vstack([x, trigger]), [*labels, "STI 014"], [*kinds, "stim"]
    raw = mne.io.RawArray(x, mne.create_info(labels, RATE, kinds), first_samp, verbose="error")
    return raw.set_annotations(mne.Annotations(step * np.arange(len(names)), duration, names))


def opened(raw_or_path, name, preparation=TRIALS, **fields):
    if isinstance(raw_or_path, mne.io.BaseRaw):
        source = Source(
            "s", "c", "", 0, annotation=name, opener=lambda: from_raw(raw_or_path), **fields
        )
    else:
        source = Source("s", "c", str(raw_or_path), 0, annotation=name, **fields)
    return open_selection(source, preparation).recording, source


@pytest.mark.parametrize(
    ("wanted", "present", "meant"),
    [
        ("a", ["a", "A"], ["a"]),
        ("go ", ["go", "go "], ["go "]),
        ("1", ["1", "1.0", "01"], ["1"]),
        ("a_b", ["a b", "a_b", "a-b"], ["a_b"]),
        ("left", ["left", "response/left", "left/fast"], ["left"]),
        ("eyes open", ["Comment/Eyes Open", "Comment/eyes closed"], ["Comment/Eyes Open"]),
        ("S 1", ["Stimulus/S  1", "Stimulus/S 11"], ["Stimulus/S  1"]),
        ("1", ["1.0", "11.0"], ["1.0"]),
        ("1.0", ["1", "10"], ["1"]),
        ("left", ["sound/left", "light/left", "light/right"], ["light/left", "sound/left"]),
        ("a", ["Stimulus/a", "Stimulus/A"], ["Stimulus/a"]),
        ("left", ["response/left", "right", "response/right"], []),
        ("key", ["monkey"], []),
        ("N2", ["S1", "S2"], []),
        ("REM", ["L", "R"], []),
    ],
)
def test_a_name_means_itself_or_else_something_like_it(wanted, present, meant):
    assert match_names(wanted, from_raw(raw_with(present * 10))) == meant


@pytest.mark.parametrize(
    "present", [["Go", "GO"], ["go ", " go"], ["Go", "cue/go"], ["Stimulus/go", "Response/go"]]
)
def test_a_name_that_could_mean_two_is_refused(present):
    with pytest.raises(InputError) as error:
        opened(raw_with(present), "go")
    assert all(repr(name) in str(error.value) for name in present)


@pytest.mark.parametrize("other", ["A", "response/a"])
def test_another_rows_name_does_not_stand_in(other):
    with pytest.raises(InputError, match="no marker 'a'"):
        event_onsets(*opened(raw_with([other] * 5), "a", other_annotations=[other]))


def test_only_a_loose_match_is_noted():
    raw = raw_with(["Comment/Go", "stop"])
    assert texts(opened(raw, "go")[0].notes) == ["'go' is taken to mean 'Comment/Go'"]
    assert not opened(raw, "stop")[0].notes


@pytest.mark.parametrize(("name", "like"), [("N3", "N4"), ("go", "GO"), ("go", "go.")])
def test_a_like_name_that_no_row_takes_is_noted(name, like):
    raw = raw_with(["N2", name, like], 30, 30)
    recording, _ = opened(raw, name)
    assert len(annotations_named(recording, [name])) == 1
    assert f"does not include the file's '{like}'" in texts(recording.notes)[0]
    assert not opened(raw, name, other_annotations=[like])[0].notes


@pytest.mark.parametrize(
    ("names", "step", "duration", "is_hypnogram"),
    [
        (["S1", "S2"], 1.5, 0, False),
        (["N1", "N2"], 2, 2, False),
        (["W", "NW"], 2, 0.5, False),
        (["L", "R"], 10, 0, False),
        (["stage 1", "stage 2"], 3, 0, False),
        (["rem", "know"], 3, 0, False),
        (["S2", "R"], 30, 0, True),
        (["W", "N1", "N2"], 20, 20, True),
        (["W", "N2"], 1, 1, True),
        (["Sleep stage 2"], 4, 0, True),
    ],
)
def test_stages_are_known_by_their_length(names, step, duration, is_hypnogram):
    recording = from_raw(raw_with(names * 6, step, duration))
    assert bool(hypnogram_stages(recording)) == is_hypnogram
    assert len(event_markers(recording)) == (0 if is_hypnogram else 6 * len(names))


@pytest.mark.parametrize(
    ("name", "duration", "asked", "is_bad"),
    [
        ("bad", 0, "good", False),
        ("badge", 0, "good", False),
        ("bad", 0.5, "bad", False),
        ("bad", 0.5, "good", True),
        ("BAD_blink", 0, "good", True),
        ("bad_blink", 0.5, "good", True),
        ("BAD", 0, "good", True),
    ],
)
def test_a_stimulus_may_be_called_bad(name, duration, asked, is_bad):
    recording, _ = opened(raw_with(["good", name] * 5, duration=duration), asked)
    assert len(bad_annotations(recording)) == (5 if is_bad else 0)


def pulses(rest, shape):
    codes = np.full(LENGTH, float(rest))
    for onset, code in zip(ONSETS, np.resize([1, 3], len(ONSETS)), strict=True):
        codes[onset : onset + len(shape)] += [step(code) for step in shape]
    return codes


SHAPES = {
    "square": [int, int],
    "falling": [int, int, lambda code: code == 3],
    "rising": [lambda code: 1, int, int],
    "button": [int, int, lambda code: code + 256, int, int],
    "long": [int] * 12,
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("rest", [0, 128, 65280])
def test_a_trigger_channel_gives_the_events_of_mne(rest, shape):
    raw = raw_with(trigger=pulses(rest, SHAPES[shape]), first_samp=70)
    events = mne.find_events(raw, shortest_event=1, verbose="error")
    expected = {str(code): (events[events[:, 2] == code, 0] - 70).tolist() for code in events[:, 2]}
    assert {code: event_onsets(*opened(raw, code)) for code in expected} == expected
    assert count_events(from_raw(raw)).counts == {code: len(at) for code, at in expected.items()}


@pytest.mark.parametrize("shape", ["square", "falling", "button"])
def test_a_marker_column_has_no_event_at_a_step_down(shape):
    found = annotations_from_runs(np.r_[pulses(0, SHAPES[shape]), np.zeros(LENGTH)], RATE)
    assert [each.first for each in found if each.description == "1"] == ONSETS[::2].tolist()


@pytest.mark.parametrize("width", [2, 9])
def test_the_zeros_of_a_marker_column_are_no_events(width):
    recording = from_raw(raw_with())
    recording.annotations = annotations_from_runs(
        np.tile([0] * (15 - width) + [1] * width, 400).repeat(2), RATE * 2
    )
    assert count_events(recording).counts == {"1": 400}


def test_pulses_down_from_the_resting_level_are_taken_only_by_name():
    raw = raw_with(trigger=pulses(255, [lambda code: -code] * 2))
    assert event_onsets(*opened(raw, "254")) == ONSETS[::2].tolist()
    events = count_events(from_raw(raw))
    assert events.counts == {"252": 20, "254": 20, "255": 40}
    assert events.set_aside.keys() == {"252", "254"}


def test_a_sustained_code_is_a_state_even_after_a_higher_one():
    raw = raw_with(trigger=np.repeat([2, 1, 2], LENGTH // 3))
    recording, _ = opened(raw, "1", Preparation(None, None, (None, None), None, {}))
    assert [(each.first, each.stop) for each in recording.annotations] == [(2000, 4000)]


@pytest.mark.parametrize("name", ["a-eve.fif", "a_eve.fif", "a_raw-eve.fif", "a.eve", "a-eve.txt"])
def test_mnes_events_file_beside_a_cropped_recording(tmp_path, name):
    path = tmp_path / "a_raw.fif"
    raw_with(["start"], first_samp=330).save(path, verbose="error")
    mne.write_events(tmp_path / name, np.c_[ONSETS + 330, 0 * ONSETS, np.resize([1, 2], 40)])
    assert event_onsets(*opened(path, "2")) == ONSETS[1::2].tolist()
    assert event_onsets(*opened(path, "start")) == [0]
    assert event_onsets(*opened(path, "1", events=str(tmp_path / name))) == ONSETS[::2].tolist()
    assert str(tmp_path / name) in recording_files(str(path))
    (tmp_path / name).write_text("damaged")
    with pytest.raises(InputError, match="MNE cannot read it as events"):
        opened(path, "1")


def test_an_event_without_a_name_is_not_lost_in_silence(tmp_path):
    (tmp_path / "e.csv").write_text("onset,trial_type\n1,go\n2,n/a\n")
    recording, _ = opened(raw_with(), "go", events=str(tmp_path / "e.csv"))
    assert texts(recording.notes) == ["rows of its events without a name are left out"]


def test_tmin_makes_an_average_of_a_file_without_times():
    recording, _ = opened(raw_with(), None, tmin=-0.2)
    assert (recording.trials, recording.trial_times) == ([range(LENGTH)], [-0.2])
    with pytest.raises(InputError, match="ends before the event"):
        opened(raw_with(), None, tmin=-1000)
