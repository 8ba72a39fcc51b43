"""How much noise each recording gets, and which side is said to have more."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from eeginfo.inference.comparison import Comparison
from eeginfo.inference.design import Design
from eeginfo.series.alterations import quadrature_noise
from eeginfo.studies.contrast.values.assessment import assess_recordings
from eeginfo.studies.contrast.verdicts.noise_levels import EQUAL_NOISE, noise_shortfalls
from eeginfo.studies.contrast.verdicts.noisier_side import channel_noise_table, noise_gap
from eeginfo.studies.contrast.verdicts.rechecks import analysis_for, with_noise
from support import CHANNELS, segment_of

# Sampling rates and upper edges that leave all, some or none of 28-40 Hz.
FILTERS = [
    (100, None),
    (100, 40),
    (100, 30),
    (100, 28),
    (100, 20),
    (100, 13),
    (64, None),
    (40, None),
]


def recorded(x, sfreq=100, top=None, **fields):
    if top:
        x = signal.sosfiltfilt(signal.butter(4, top, fs=sfreq, output="sos"), x, axis=0)
    return segment_of(x, sfreq, passband=[None, top], channels=CHANNELS[: x.shape[1]], **fields)


def white(sd, seed=0, shape=(20_000, 1)):
    return sd * np.random.default_rng(seed).normal(size=shape)


def rhythm(hz, sfreq):
    band = signal.butter(4, [hz - 1, hz + 1], "bandpass", fs=sfreq, output="sos")
    x = signal.sosfiltfilt(band, white(1, seed=1), axis=0)
    return 5 * x / x.std()


def shortfalls_of(segments, group_of=None):
    return noise_shortfalls(list(assess_recordings(segments, 1, pool=False)), group_of or {})


def levelled(quiet, other, sfreq, top):
    """Return the variances of the quiet condition, of it with noise, and of the other condition."""
    segments = [recorded(quiet, sfreq, top, condition="a"), recorded(other, sfreq, top)]
    noisy = with_noise(segments[0], shortfalls_of(segments)[0].densities, 1)
    return segments[0].x.var(), noisy.x.var(), segments[1].x.var()


@pytest.mark.parametrize(("sfreq", "top"), FILTERS)
def test_the_rhythm_of_a_single_channel_is_no_noise(sfreq, top):
    before, after, _ = levelled(white(1), white(1) + rhythm(11, sfreq), sfreq, top)
    assert after == pytest.approx(before, rel=0.02)


def test_a_beta_rhythm_above_20_hz_is_no_noise():
    before, after, _ = levelled(white(1), white(1) + rhythm(23, 100), 100, 40)
    assert after == pytest.approx(before, rel=0.02)


@pytest.mark.parametrize(("sfreq", "top"), FILTERS)
def test_white_noise_is_levelled_in_any_passband(sfreq, top):
    _, after, other = levelled(white(1), white(3), sfreq, top)
    assert after == pytest.approx(other, rel=0.06)


def test_the_noise_adds_exactly_its_density_at_each_frequency():
    x = white(1, shape=(501, 3)) * [1, 5, 0]
    densities = np.random.default_rng(1).random((251, 3))
    noise = quadrature_noise(x, densities, 100, ["a", "b", "c"])
    before, after = (signal.periodogram(y, 100, axis=0)[1] for y in (x, x + noise))
    np.testing.assert_allclose((after - before)[1:], densities[1:], atol=1e-5)


def test_the_noises_of_identical_channels_are_uncorrelated():
    x = white(1, shape=(20_000, 1)).repeat(2, axis=1)
    noise = quadrature_noise(x, np.ones((10_001, 2)), 100, ["a", "b"])
    assert abs(np.corrcoef(noise.T)[0, 1]) < 0.04


@pytest.mark.parametrize("factor", ["subject", "condition"])
def test_a_side_outside_the_comparison_sets_no_level(factor):
    sds = {"quiet": 1, "noisy": 2, "loud": 20}
    segments = [recorded(white(sd), **{factor: name}) for name, sd in sds.items()]
    group_of = {name: name for name in sds} if factor == "subject" else {}
    shortfalls = shortfalls_of(segments, group_of)
    analyses = {name for shortfall in shortfalls for name in shortfall.analyses}

    def sd_after(segment, pair):
        comparison = Comparison(("c",), pair) if group_of else Comparison(pair)
        name = analysis_for(comparison, EQUAL_NOISE, analyses)
        (densities,) = [
            s.densities
            for s in shortfalls
            if (s.subject, s.condition) == (segment.subject, segment.condition)
            if name in s.analyses
        ]
        return with_noise(segment, densities, 1).x.std()

    assert sd_after(segments[0], ("quiet", "noisy")) == pytest.approx(2, rel=0.03)
    assert sd_after(segments[0], ("loud", "quiet")) == pytest.approx(20, rel=0.03)
    assert sd_after(segments[1], ("quiet", "noisy")) == segments[1].x.std()
    assert sum(EQUAL_NOISE in shortfall.analyses for shortfall in shortfalls) == 3
    assert len(shortfalls) == 5  # the loud side gets nothing in either pair, and is measured once


def test_two_sides_need_only_the_released_analysis():
    segments = [recorded(white(sd), condition=str(sd)) for sd in (1, 2)]
    assert [s.analyses for s in shortfalls_of(segments)] == [[EQUAL_NOISE]] * 2


def test_a_recording_with_nothing_to_compare_keeps_its_row():
    (shortfall,) = shortfalls_of([recorded(white(1))])
    assert (shortfall.densities, shortfall.analyses) == ({}, [EQUAL_NOISE])


@pytest.mark.parametrize(("sds", "channels"), [([1, 3, 1, 2], [1, 3]), ([1, 1, 1, 1], None)])
def test_the_noisier_side_is_named_with_its_channels(sds, channels):
    names = [f"s{number}" for number in range(20)]
    table = pd.DataFrame({"subject": names, "condition": "c", "group": ["a", "b"] * 10})
    segments = []
    for number in range(10):
        quiet = recorded(white(1, number, (4000, 4)), subject=names[2 * number])
        segments += [quiet, replace(quiet, x=quiet.x * sds, subject=names[2 * number + 1])]
    noise = channel_noise_table(list(assess_recordings(segments, 1, pool=False)), ["v"])
    design = Design(table, ["c"], ["a", "b"])
    gap = noise_gap(noise, design, design.comparisons[0])
    if channels is None:
        assert gap is None
    else:
        assert not gap.first_is_noisier
        assert gap.channels == [CHANNELS[column] for column in channels]
        assert [gap.ratio, gap.low, gap.high] == pytest.approx([6, 28, 40], rel=0.01)
