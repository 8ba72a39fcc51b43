"""A stored trial belongs to the event at its time 0, and is aligned by its own time axis."""

import mne
import numpy as np
import pytest
from scipy.io import savemat

from eeginfo.recordings.events.counts import count_events
from eeginfo.recordings.events.matching import annotations_named
from eeginfo.recordings.events.stored_trials import stored_trials
from eeginfo.recordings.io.files import open_recording
from eeginfo.recordings.io.recording import Annotation, Recording
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant
from eeginfo.recordings.trials import Trials

CHANNELS = ["Fz", "Cz", "Pz"]
SFREQ = 100


def cut(path, annotation=None, resample=None, **trials):
    preparation = Preparation(
        None,
        100,
        (None, None),
        resample,
        {"v": Variant()},
        max_windows=ALL_WINDOWS,
        quality_checks=QualityChecks(epochs=True),
        trials=Trials(subtract_baseline=False, **trials),
    )
    return prepare(Source("s", "c", str(path), 0, annotation=annotation), preparation)


def names_in(path):
    return [trial.names for trial in stored_trials(open_recording(Source("s", "c", str(path), 0)))]


def eeglab(path, epochs, nested=False):
    """Save epochs of -0.2 to 0.8 s, each given as its events' (type, latency in samples)."""
    x = np.random.default_rng(0).normal(size=(3, 100, len(epochs)))
    events, listed = [], []
    for number, epoch in enumerate(epochs):
        indices = len(events) + 1.0 + np.arange(len(epoch))
        events += [(kind, 100.0 * number + 21 + at, number + 1) for kind, at in epoch]
        kinds, latencies = zip(*epoch, strict=True)
        listed.append((indices, np.array(kinds, object), 10 * np.array(latencies, object)))
    eeg = {"data": x, "srate": 100.0, "nbchan": 3, "pnts": 100, "trials": len(epochs)}
    eeg |= {"xmin": -0.2, "xmax": 0.79, "chanlocs": np.rec.fromarrays([CHANNELS], names=["labels"])}
    eeg["event"] = np.array(events, [(key, object) for key in ("type", "latency", "epoch")])
    eeg["epoch"] = np.array(listed, [(k, object) for k in ("event", "eventtype", "eventlatency")])
    savemat(path, {"EEG": eeg} if nested else eeg, appendmat=False)
    return path


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("suffix", ["set", "mat"])
def test_an_eeglab_epoch_is_named_by_its_events_at_time_zero(tmp_path, suffix, nested):
    epochs = [
        [("S1", 0), ("R", 70)],
        [("S1", -15), ("R", 0), ("W", 1)],
        [("bad", 0), ("S1", 30)],
        [("W", 0.3), ("left", 0.3)],
        [("S1", 40)],
    ]
    path = eeglab(tmp_path / f"x.{suffix}", epochs, nested)
    assert names_in(path) == [["S1"], ["R"], ["bad"], ["W", "left"], []]
    for name, number in {"S1": 0, "R": 1, "bad": 2, "W": 3}.items():
        assert [trial.start for trial in cut(path, name)[0]] == [number]


@pytest.mark.parametrize(("stimulus", "response"), [("square", "rt"), ("S1", "R"), (1.0, 2.0)])
def test_mnes_joined_name_selects_its_epochs_but_has_no_tags(tmp_path, stimulus, response):
    answered, early = [(stimulus, 0), (response, 40)], [(response, -10), (stimulus, 0)]
    path = eeglab(tmp_path / "x.set", [answered, [(stimulus, 0)], early, answered])
    epochs = mne.read_epochs_eeglab(path, verbose="error")
    recording = open_recording(Source("s", "c", str(path), 0))
    for name in (f"{stimulus}/{response}", f"{response}/{stimulus}"):
        expected = np.flatnonzero(epochs.events[:, 2] == epochs.event_id[name]).tolist()
        assert [trial.start for trial in cut(path, name)[0]] == expected
        assert len(annotations_named(recording, [name])) == len(expected)
        assert count_events(recording, [name]).counts[name] == len(expected)
    assert list(count_events(recording).counts.values()) == [4]
    assert not annotations_named(recording, [str(response)])
    _, report = cut(path, str(response))
    assert [problem.kind for problem in report.problems] == [f"no_trial: {response}"]


def test_numeric_eeglab_events(tmp_path):
    path = eeglab(tmp_path / "x.set", [[(1.0, 0), (2.0, 50)], [(2.0, 0), (1.0, 50)]])
    assert names_in(path) == [["1"], ["2"]]
    assert [trial.start for trial in cut(path, "2.0")[0]] == [1]


def test_an_epochs_only_event_names_it_if_the_exporter_put_none_at_time_zero(tmp_path):
    path = eeglab(tmp_path / "x.set", [[(name, -20)] for name in "aba"])
    assert names_in(path) == [["a"], ["b"], ["a"]]


@pytest.mark.parametrize("name", ["S1", "R", "W", "bad", "BAD_word", "boundary", "edge"])
def test_any_name_is_ordinary_for_mnes_epochs(tmp_path, name):
    x = 1e-6 * np.random.default_rng(0).normal(size=(4, 3, 100))
    events = np.column_stack([np.arange(4), np.zeros(4, int), [1, 2, 2, 1]])
    info = mne.create_info(CHANNELS, SFREQ, "eeg")
    epochs = mne.EpochsArray(x, info, events, -0.2, {name: 1, "other": 2}, verbose="error")
    epochs.save(path := tmp_path / "x-epo.fif")
    assert [trial.start for trial in cut(path, name)[0]] == [0, 3]


@pytest.mark.parametrize("named", [[], [Annotation(2, 2, "a"), Annotation(12, 12, "a")]])
def test_a_bad_span_over_a_trial_is_not_its_name(named):
    recording = Recording(CHANNELS, ["eeg"] * 3, SFREQ, 20, lambda *_: np.empty(0))
    recording.trials, recording.trial_times = [range(10), range(10, 20)], [-0.02] * 2
    recording.annotations = [*named, Annotation(10, 20, "BAD_blink")]
    assert [trial.names for trial in stored_trials(recording)] == [["a"] if named else []] * 2


def wave(times):
    return 10 * np.sin(2 * np.pi * 3 * times)


def fieldtrip(path, axes):
    """Save trials that all hold `wave`, given each one's first time in samples and its length."""
    rng = np.random.default_rng(0)
    trial, time = np.empty(len(axes), object), np.empty(len(axes), object)
    for number, (first, length) in enumerate(axes):
        time[number] = (first + np.arange(length)) / SFREQ
        trial[number] = wave(time[number]) + 1e-3 * rng.normal(size=(3, length))
    data = {"trial": trial, "time": time, "label": np.array(CHANNELS, object), "fsample": 100.0}
    savemat(path, {"data": data})
    return path


def assert_aligned(segments, atol=0.01):
    assert len({(trial.timing.first, len(trial.x)) for trial in segments}) == 1
    for trial in segments:
        times = trial.timing.first + np.arange(len(trial.x)) / trial.sfreq
        np.testing.assert_allclose(trial.x[5:-5, 0], wave(times)[5:-5], atol=atol)


@pytest.mark.parametrize("resample", [None, 40])
@pytest.mark.parametrize(("span", "expected"), [(None, [-0.2, 0.6]), ([-0.1, 0.5], [-0.1, 0.5])])
def test_trials_are_aligned_by_their_own_times(tmp_path, span, expected, resample):
    path = fieldtrip(tmp_path / "x.mat", [(-20, 120), (-57, 120), (-31, 91), (-44, 150)])
    segments, report = cut(path, resample=resample, span=span)
    assert len(segments) == 4
    assert_aligned(segments, atol=0.05)
    assert report.span == pytest.approx(expected)
    assert ("trials_cropped" in [note.kind for note in report.notes]) == (span is None)


@pytest.mark.parametrize(("resample", "atol"), [(None, np.pi * 3 * 10 / SFREQ), (50, 0.05)])
def test_axes_that_differ_by_a_fraction_of_a_sample(tmp_path, resample, atol):
    path = fieldtrip(tmp_path / "x.mat", [(-30.0, 100), (-30.1, 100), (-30.9, 100), (-33.5, 100)])
    assert_aligned(cut(path, resample=resample)[0], atol)


def test_a_trial_that_lacks_part_of_the_span_is_rejected(tmp_path):
    path = fieldtrip(tmp_path / "x.mat", [(-30, 100), (-30, 60), (5, 100), (-21, 100)])
    segments, report = cut(path, span=[-0.2, 0.5])
    assert_aligned(segments)
    assert [bool(reason) for reason in report.reasons] == [False, True, True, False]
    assert "trials_too_short_for_span" in [note.kind for note in report.notes]


def test_consecutive_pieces_of_a_recording_are_no_trials(tmp_path):
    assert names_in(fieldtrip(tmp_path / "x.mat", [(0, 100), (100, 100), (200, 100)])) == []


def brainvision(folder, markers, header=""):
    """Save 3 s of noise with these markers, given as type,description,position,size."""
    np.random.default_rng(0).normal(size=(300, 3)).astype("<f4").tofile(folder / "x.eeg")
    common = "[Common Infos]\nCodepage=UTF-8\nDataFile=x.eeg\n"
    (folder / "x.vhdr").write_text(
        f"Brain Vision Data Exchange Header File Version 2.0\n{common}MarkerFile=x.vmrk\n"
        "DataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=3\n"
        f"SamplingInterval=10000\n{header}[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n"
        "[Channel Infos]\n" + "".join(f"Ch{n}={name},,1\n" for n, name in enumerate(CHANNELS, 1))
    )
    (folder / "x.vmrk").write_text(
        f"Brain Vision Data Exchange Marker File, Version 2.0\n{common}[Marker Infos]\n"
        + "".join(f"Mk{n}={marker},0\n" for n, marker in enumerate(markers, 1))
    )
    return folder / "x.vhdr"


@pytest.mark.parametrize("header", ["", "SegmentationType=MARKERBASED\nSegmentDataPoints=100\n"])
def test_brainvision_segments_are_trials(tmp_path, header):
    markers = ["Bad Interval,,201,100"]
    for first, code in zip((1, 101, 201), "121", strict=True):
        markers += [] if header else [f"New Segment,,{first},1"]
        markers += [f"Time 0,,{first + 20},1", f"Stimulus,S  {code},{first + 20},1"]
        markers += [f"Stimulus,S  2,{first + 90},1"]
    path = brainvision(tmp_path, markers, header)
    assert names_in(path) == [[f"Stimulus/S  {code}"] for code in "121"]
    _, report = cut(path, "Stimulus/S  1")
    assert [bool(reason) for reason in report.reasons] == [False, True]
    assert report.span == pytest.approx([-0.2, 0.8])


def test_a_brainvision_average_has_its_number_of_trials(tmp_path):
    header = "SegmentationType=MARKERBASED\nAveraged=YES\nAveragedSegments=37\n"
    _, report = cut(brainvision(tmp_path, ["Time 0,,51,1"], header))
    assert (report.stored, report.trials, report.span) == ("averages", 37, [-0.5, 2.5])


@pytest.mark.parametrize(
    "markers", [["Time 0,,51,1"], ["Time 0,,1,1", "New Segment,,151,1", "Time 0,,151,1"]]
)
def test_continuous_brainvision_data_with_time_zero_hold_no_trials(tmp_path, markers):
    assert names_in(brainvision(tmp_path, markers)) == []
