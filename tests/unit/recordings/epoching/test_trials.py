"""Trials, cut from continuous records and read from files that store them."""

from dataclasses import replace

import mne
import numpy as np
import pandas as pd
import pytest
from pymatreader import read_mat
from scipy.io import savemat

from eeginfo.measuring.combining import TrialAverage
from eeginfo.recordings.io.files import open_recording
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant
from eeginfo.recordings.trials import Trials
from support import CHANNELS, SHARED, coloured_noise, needs_shared

RATE = 200
SPANS = {"span": [-0.2, 0.5], "baseline": [-0.2, 0], "response": [0, 0.3]}


def cut(path, annotation=None, others=(), passband=(None, None), resample=None, **trials):
    """Return a file's trials as one array, as segments, and its report."""
    source = Source("s", "c", str(path), 0, annotation=annotation, other_annotations=others)
    preparation = Preparation(
        None,
        100,
        passband,
        resample,
        {"v": Variant()},
        max_windows=ALL_WINDOWS,
        quality_checks=QualityChecks(epochs=True, rank=True),
        trials=Trials(**trials),
    )
    segments, report = prepare(source, preparation)
    return np.array([segment.x for segment in segments]), segments, report


def from_mne(data, report):
    """Return MNE's data as trials x samples x channels in µV, in the report's channel order."""
    return 1e6 * data.get_data(report.channels).swapaxes(-1, -2)


@pytest.fixture
def raw():
    raw = mne.io.RawArray(
        1e-6 * coloured_noise(0, 60 * RATE).T, mne.create_info(CHANNELS, RATE, "eeg")
    )
    onsets = (np.arange(1, 58) * RATE + np.arange(57) % 7) / RATE
    return raw.set_annotations(mne.Annotations(onsets, 0, np.resize(["a", "a", "b"], 57)))


@pytest.fixture
def file(raw, tmp_path):
    raw.save(tmp_path / "x_raw.fif", fmt="double")
    return tmp_path / "x_raw.fif"


def epochs_of(raw, **options):
    options = {"tmin": -0.2, "tmax": 0.5 - 1 / RATE, "baseline": (-0.2, -1 / RATE)} | options
    return mne.Epochs(raw, preload=True, verbose="error", **options)


def test_trials_and_their_average_match_mne(raw, file):
    x, segments, report = cut(file, "b", **SPANS)
    np.testing.assert_allclose(x, from_mne(epochs_of(raw)["b"], report), atol=1e-9)
    assert report.starts == pytest.approx(raw.annotations.onset[2::3] - 0.2)
    assert (len(segments[0].response.x), len(segments[0].baseline)) == (60, 40)
    average = TrialAverage()
    for segment in segments:
        average.add(segment)
    expected = from_mne(epochs_of(raw)["b"].average(), report)
    np.testing.assert_allclose(average.result().x, expected, atol=1e-9)


def test_the_record_is_filtered_before_it_is_cut(raw, file):
    x, _, report = cut(file, "a", passband=(1, 30), **SPANS)
    raw.filter(1, 30, method="iir", iir_params={"order": 4, "ftype": "butter"}, verbose="error")
    np.testing.assert_allclose(x[4:-4], from_mne(epochs_of(raw)["a"], report)[4:-4], atol=0.01)


def test_resampled_trials_stay_time_locked(raw, tmp_path):
    time = np.arange(60 * RATE) / RATE
    waves = sum(np.exp(-(((time - onset - 0.1) / 0.03) ** 2)) for onset in raw.annotations.onset)
    raw.apply_function(lambda channel: channel + 1e-3 * waves).save(tmp_path / "y_raw.fif")
    x, segments, _ = cut(tmp_path / "y_raw.fif", "a", resample=90, **SPANS)
    peak = segments[0].timing.first + x.mean(axis=(0, 2)).argmax() / 90
    assert peak == pytest.approx(0.1, abs=0.5 / 90)


def test_a_pulse_is_bridged_before_the_filter(raw, file, tmp_path):
    pulses = np.zeros(raw.n_times)
    pulses[raw.time_as_index(raw.annotations.onset, use_rounding=True)[:, None] + np.arange(2)] = (
        0.05
    )
    raw.copy().apply_function(lambda x: x + pulses).save(tmp_path / "y_raw.fif", fmt="double")
    options = {"others": ["b"], "passband": (1, 30), **SPANS}
    clean, ringing = (cut(path, "a", **options)[0] for path in (file, tmp_path / "y_raw.fif"))
    bridged = cut(tmp_path / "y_raw.fif", "a", bridge=[0, 0.01], **options)[0]
    assert np.abs(ringing - clean)[:, :35].max() > 500
    assert np.abs(bridged - clean)[:, :35].max() < 5


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"annotation": "c"}, "no marker 'c'; the file has 'a' (38 times), 'b' (19 times)"),
        ({"annotation": None}, "the sheet names no marker"),
        ({"baseline": [-0.5, 0]}, "the baseline, -0.5 to 0 s, does not lie within"),
        ({"span": [-0.2, 1.5], "others": ["b"]}, "overlaps the next marker"),
        ({"span": [-1.5, 0.5]}, "the span leaves the file"),
    ],
)
def test_bad_input_is_named(file, settings, message):
    report = cut(file, **{"annotation": "a"} | SPANS | settings)[2]
    assert message in " ".join(
        [*map(str, report.problems), *(notice.note for notice in report.notes)]
    )


def test_a_trial_over_a_bad_stretch_is_rejected(raw, tmp_path):
    raw.annotations.append(3.4, 0.2, "BAD_move")
    raw.save(tmp_path / "y_raw.fif")
    reasons = cut(tmp_path / "y_raw.fif", "b", **SPANS)[2].reasons
    assert "BAD" in reasons[0] and not any(reasons[1:])


def test_stored_trials_keep_their_times_and_are_not_filtered_again(raw, tmp_path):
    epochs = epochs_of(raw, baseline=None)
    epochs.event_id = {"tone/low": epochs.event_id["a"], "tone/high": epochs.event_id["b"]}
    epochs.save(path := tmp_path / "x-epo.fif", fmt="double")
    options = {"passband": (1, None), "subtract_baseline": False}
    x, segments, report = cut(path, "high", **options)
    np.testing.assert_allclose(x, from_mne(epochs["high"], report), atol=1e-9)
    assert (report.stored, segments[0].timing.baseline) == ("trials", [-0.2, -0.05])
    assert len(cut(path, "tone")[0]) == 57
    np.testing.assert_allclose(cut(path, "high", span=[-0.1, 0.4], **options)[0], x[:, 20:120])
    assert not np.allclose(cut(path, "high", refilter=True, **options)[0], x)
    assert "run from -0.2 to 0.5 s" in str(cut(path, "high", span=[-0.4, 0.6])[2].problems[0])


def test_averages_are_read_by_their_whole_name(raw, tmp_path):
    averages = [epochs_of(raw)[name].average() for name in "ab"]
    averages[1].comment = "noise/a"
    mne.write_evokeds(path := tmp_path / "x-ave.fif", averages)
    x, _, report = cut(path, "a", subtract_baseline=False)
    np.testing.assert_allclose(x, [from_mne(averages[0], report)], atol=1e-4)
    assert (report.stored, report.trials) == ("averages", 38)
    assert "the sheet names no average" in str(cut(path)[2].problems[0])


@pytest.mark.parametrize("unit", [1, 1000])
@pytest.mark.parametrize("form", ["average", "trials first", "trials last", "table", "fieldtrip"])
def test_matrices_with_times(tmp_path, form, unit):
    time, x = np.arange(-40, 100) / RATE, coloured_noise(0, 5 * 140).reshape(5, 140, 4)
    path, expected = tmp_path / "x.mat", x if "trials" in form else x[:1]
    if form == "table":
        table = pd.DataFrame(x[0], pd.Index(unit * time, name="time (ms)" if unit > 1 else "time"))
        table.set_axis(list("ABCD"), axis=1).add_prefix("ch").to_csv(path := tmp_path / "x.csv")
    elif form == "fieldtrip":
        labels = np.array(list("abcd"), dtype=object)
        savemat(
            path,
            {
                "erp": {
                    "avg": x[0].T,
                    "var": x[1].T,
                    "dof": np.full((4, 140), 31),
                    "time": time,
                    "label": labels,
                }
            },
        )
    else:
        data = {"average": x[0].T, "trials first": x.transpose(0, 2, 1), "trials last": x.T}[form]
        savemat(path, {"data": data, "times": unit * time})
    trials, segments, report = cut(path, subtract_baseline=False)
    assert not report.problems
    np.testing.assert_allclose(trials, expected)
    assert (segments[0].timing.first, segments[0].sfreq) == pytest.approx((-0.2, RATE))
    if form == "fieldtrip":
        assert report.trials == 31


@needs_shared
def test_real_trials_match_mne():
    path = SHARED / "data/formats/eeglab_epoched/eeglab_data_epochs_ica.set"
    x, segments, report = cut(path, "square", subtract_baseline=False)
    epochs = mne.read_epochs_eeglab(path, verbose="error")
    np.testing.assert_allclose(x, from_mne(epochs["square"], report), atol=1e-9)
    assert segments[0].timing.first == epochs.tmin

    path = next((SHARED / "data/formats/eeglab").glob("*.set"))
    x, _, report = cut(path, "square", span=[-0.25, 0.5], baseline=[-0.25, 0])
    raw = mne.io.read_raw(path, verbose="error")
    epochs = epochs_of(
        raw, tmin=-0.25, tmax=0.5 - 1 / 128, baseline=(None, -1 / 128), event_id="square"
    )
    np.testing.assert_allclose(x, from_mne(epochs, report), atol=1e-9)


@needs_shared
@pytest.mark.parametrize("name", ["epoched_v7.mat", "epoched_v73.mat"])
def test_fieldtrips_trials_have_their_times(name):
    path = SHARED / "data/formats/fieldtrip_trials" / name
    times = [axis[0] for axis in read_mat(path)["data"]["time"]]
    assert open_recording(Source("s", "c", str(path), 0)).trial_times == times


@pytest.mark.parametrize("seconds", [0.5, 2.5])
def test_without_trials_every_epoch_starts_at_a_marker(raw, file, seconds):
    preparation = Preparation(None, None, (1, None), None, {"v": Variant()}, seconds=seconds)
    preparation = replace(
        preparation, max_windows=ALL_WINDOWS, quality_checks=QualityChecks(epochs=True)
    )
    starts = prepare(Source("s", "c", str(file), 0, annotation="a"), preparation)[1].starts
    markers = raw.annotations.onset[raw.annotations.description == "a"]
    assert len(starts) > 10 and np.abs(np.subtract.outer(starts, markers)).min(axis=1).max() < 1e-5
    assert np.diff(starts).min() >= seconds
