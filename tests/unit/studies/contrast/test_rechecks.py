"""The altered epochs on which a finding must hold too."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import signal

from eeginfo.series.alterations import SHORT, slow_part
from eeginfo.studies.contrast.values.noise import NoiseMeter
from eeginfo.studies.contrast.verdicts.noise_levels import noise_shortfalls
from eeginfo.studies.contrast.verdicts.rechecks import (
    independent,
    low_band,
    with_noise,
)
from support import CHANNELS, coloured_noise, segment_of

UNFILTERED = {"channels": CHANNELS, "passband": [None, None]}


def noise_in(segment):
    """Return the noise densities, as channels x the bands below 50 Hz."""
    meter = NoiseMeter()
    meter.add(segment)
    return np.array(list(meter.densities().values()))[:, :7]


def test_the_meter_finds_the_variance_that_no_other_channel_explains():
    mixing = np.diag([1.0, 2, 3, 4]) + 5
    x = np.random.default_rng(0).normal(size=(200_000, 4)) @ mixing
    expected = 1 / np.diag(np.linalg.inv(mixing.T @ mixing)) / 50
    np.testing.assert_allclose(noise_in(segment_of(x, **UNFILTERED)).T / expected, 1, atol=0.06)


def test_a_quiet_recording_is_made_as_noisy_as_those_it_is_compared_with():
    rng = np.random.default_rng(0)
    segments = [segment_of(rng.normal(0, sd, (100_000, 4)), **UNFILTERED) for sd in (1, 3)]
    qualities = []
    for subject, segment in zip("ab", segments, strict=True):
        meter = NoiseMeter()
        meter.add(segment)
        key = {"subject": subject, "condition": "c", "variant": "v"}
        qualities.append(SimpleNamespace(**key, noise=meter.densities(), noise_band=[28, 40]))
    shortfalls = noise_shortfalls(qualities, {"a": "quiet", "b": "noisy"})
    for segment, shortfall in zip(segments, shortfalls, strict=True):
        assert with_noise(segment, shortfall.densities, 1).x.std() == pytest.approx(3, rel=0.02)
    assert not any(np.any([*s.densities.values()]) for s in noise_shortfalls(qualities, {}))


def test_the_low_band_keeps_slow_waves_and_loses_fast_ones():
    slow, fast = (np.sin(2 * np.pi * hz * np.arange(2000)[:, None] / 200) for hz in (10, 35))
    low = low_band(segment_of(slow + fast, 200, passband=[1, None], channels=["Cz"]), 1)
    frequencies, power = signal.periodogram(low.x[:, 0], low.sfreq, scaling="spectrum")
    assert power[abs(frequencies - 10) < 1].sum() == pytest.approx(0.5, rel=0.02)
    assert power[frequencies > 20].sum() < 0.001
    assert low_band(segment_of(fast, 200, passband=[30, 45]), None) is None


@pytest.mark.parametrize("length", [SHORT // 2, SHORT, 2 * SHORT])
def test_the_slow_part_of_a_trial_or_an_epoch_is_its_slow_wave(length):
    """Both waves have whole cycles in the mirrored second, so nothing leaks."""
    time = (np.arange(length)[:, None] + 0.5) / length
    both = np.cos(2 * np.pi * 7 * time) + np.cos(2 * np.pi * 31 * time)
    kept = np.cos(2 * np.pi * 7 * (np.arange(90)[:, None] / 90 + 0.5 / length))
    np.testing.assert_allclose(slow_part(both, length, 20, samples=90), kept, atol=1e-12)


def test_a_floor_keeps_the_spectra_of_the_core_and_nothing_between_them():
    x = coloured_noise(0, 50_000)
    x += 2 * x[:, :1]
    floor = independent(segment_of(x, core=[0, 2], channels=CHANNELS), 1).x
    assert abs(np.corrcoef(floor.T)[0, 1]) < 0.05
    before, after = (signal.welch(y, nperseg=64, axis=0)[1] for y in (x[:, [0, 2]], floor))
    np.testing.assert_allclose(after[1:], before[1:], rtol=0.2)
