"""Resampled trials keep their markers at time 0."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import mne
import numpy as np
import pytest
from scipy import signal

from eeginfo.recordings.epoching.resampling import resample, resample_from
from eeginfo.recordings.prepare import prepare, stream_segments
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant
from eeginfo.recordings.trials import Trials
from eeginfo.studies.contrast.robustness.reanalysis import _at_new_rate

CHANNELS = ["Fz", "Cz", "Pz"]


def settings(rate, passband=(None, None), variant=None, **trials):
    return Preparation(
        None,
        100,
        passband,
        rate,
        {"v": variant or Variant()},
        max_windows=ALL_WINDOWS,
        quality_checks=QualityChecks(epochs=True),
        trials=Trials(**{"span": [-0.213, 0.6], "subtract_baseline": False} | trials),
    )


def response(times):
    return 20 * np.exp(-0.5 * ((times - 0.1) / 0.02) ** 2)


def record(sfreq, noise=1e-3):
    rng = np.random.default_rng(0)
    onsets = np.cumsum(rng.integers(1.2 * sfreq, 1.5 * sfreq, 12)) / sfreq
    times = np.arange(int((onsets[-1] + 1) * sfreq)) / sfreq
    x = noise * rng.normal(size=(3, len(times))) + sum(response(times - at) for at in onsets)
    raw = mne.io.RawArray(x * 1e-6, mne.create_info(CHANNELS, sfreq, "eeg"), verbose="error")
    return raw.set_annotations(mne.Annotations(onsets, 0, "tone"))


def saved(data, path):
    data.save(path, fmt="double", verbose="error")
    return Source("s", "tone", str(path), 0)


def assert_time_locked(segments, count=12):
    assert len(segments) == count
    for trial in segments:
        times = trial.timing.first + np.arange(len(trial.x)) / trial.sfreq
        np.testing.assert_allclose(trial.x[:, 0], response(times), atol=0.05)


@pytest.mark.parametrize("ratio", [Fraction(1, 10), Fraction(25, 64), Fraction(5, 2)])
def test_one_trial_is_resampled_as_the_whole_record_is(ratio):
    x = np.random.default_rng(0).normal(size=(1280, 2))
    whole = resample(x, ratio)
    for first in (0, 7, len(whole) - 40):
        part = resample_from(x, ratio, float(first / ratio), 40)
        np.testing.assert_allclose(part, whole[first : first + 40], atol=1e-3)


@pytest.mark.parametrize(("sfreq", "rate"), [(1000, 100), (512, 200), (600.5, 90), (128, 200)])
def test_every_trial_has_the_response_at_its_time(tmp_path, sfreq, rate):
    segments, _ = prepare(saved(record(sfreq), tmp_path / "x_raw.fif"), settings(rate))
    assert_time_locked(segments)
    assert segments[0].timing.first == np.ceil(-0.213 * rate) / rate


@pytest.mark.parametrize("span", [None, [-0.213, 0.6]])
def test_stored_trials_have_the_response_at_its_time(tmp_path, span):
    epochs = mne.Epochs(record(512), tmin=-0.3, tmax=0.7, baseline=None, verbose="error")
    segments, _ = prepare(saved(epochs, tmp_path / "x-epo.fif"), settings(200, span=span))
    assert_time_locked(segments)
    assert segments[0].timing.first == pytest.approx(-0.21 if span else epochs.tmin)


def test_the_record_is_filtered_before_its_trials_are_cut_and_resampled(tmp_path):
    raw = record(500, noise=5)
    preparation = settings(100, (1, 20), Variant(stopband=(8, 12)), span=[-0.2, 0.6])
    segments, report = prepare(saved(raw, tmp_path / "x_raw.fif"), preparation)
    with mne.use_log_level("error"):
        for band, kind in [((1, 20), "bandpass"), ((8, 12), "bandstop")]:
            sections = signal.butter(4, band, kind, fs=500, output="sos")
            raw.apply_function(partial(signal.sosfiltfilt, sections))
        epochs = mne.Epochs(raw, tmin=-0.5, tmax=0.898, baseline=None, preload=True)
        # Its default padding is no whole number of new samples, and shifts the trials.
        expected = (
            epochs.resample(100, npad=100).crop(-0.2, 0.59).get_data(report.channels, units="uV")
        )
    found = np.array([trial.x.T for trial in segments])
    np.testing.assert_allclose(found[2:-2], expected[2:-2], atol=0.05)  # clear of the file's ends


def test_trials_that_are_cut_again_at_another_rate_stay_time_locked(tmp_path):
    source, old = saved(record(512), tmp_path / "x_raw.fif"), settings(None)
    report, new, segments = prepare(source, old)[1], replace(old, resample=90), []
    starts = _at_new_rate(report.starts[::2], old, new, report)
    stream_segments(source, new, segments.append, starts=starts)
    assert_time_locked(segments, count=6)
