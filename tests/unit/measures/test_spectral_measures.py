"""Spectral and scaling measures, against SciPy, antropy and signals with a known spectrum."""

import numpy as np
import pytest
from scipy import signal, stats

from eeginfo.errors import ChannelsLack, MeasureWarning, NotComputable
from eeginfo.measures import (
    alpha_power_channels,
    aperiodic_exponent,
    beta_power,
    delta_power,
    dfa,
    edge_frequency,
    gamma_power,
    higuchi,
    median_frequency,
    peak_frequency,
    spectral_entropy,
    theta_power,
)
from signals import SPECTRAL_EPOCH_KINDS, spectral_epoch
from support import coloured_noise

SFREQ = 160
BANDS = [delta_power, theta_power, alpha_power_channels, beta_power, gamma_power]
OTHERS = [spectral_entropy, peak_frequency, median_frequency, edge_frequency, aperiodic_exponent]
each_measure = pytest.mark.parametrize("measure", [*BANDS, *OTHERS, dfa, higuchi])


@pytest.fixture(params=SPECTRAL_EPOCH_KINDS)
def x(request):
    return spectral_epoch(request.param)


def sine(hertz):
    return np.sin(2 * np.pi * hertz * np.arange(1600)[:, None] / SFREQ)


def test_summaries_equal_those_of_scipys_spectrum(x):
    frequencies, power = signal.welch(x.T, SFREQ, nperseg=2 * SFREQ)
    for channel, whole in enumerate(power):
        hertz, in_range = frequencies[2:91], whole[2:91]
        bands = np.histogram(hertz, [1, 4, 8, 13, 30, 45], weights=in_range)[0] / in_range.sum()
        median, edge = np.quantile(hertz, [0.5, 0.95], weights=in_range, method="inverted_cdf")
        peaks = [peak for peak in signal.find_peaks(whole)[0] if 6 <= frequencies[peak] <= 14]
        expected = dict(zip(BANDS, bands, strict=True)) | {
            spectral_entropy: stats.entropy(in_range, base=len(in_range)),
            median_frequency: median,
            edge_frequency: edge,
            peak_frequency: frequencies[max(peaks, key=whole.__getitem__)],
        }
        for measure, value in expected.items():
            assert measure.compute(x, SFREQ)[channel] == pytest.approx(value, rel=1e-10)
    np.testing.assert_allclose(sum(band.compute(x, SFREQ) for band in BANDS), 1)


def test_scaling_equals_antropy(x):
    antropy = pytest.importorskip("antropy")
    for measure, peer in [(dfa, antropy.detrended_fluctuation), (higuchi, antropy.higuchi_fd)]:
        for part in (x, x[:101]):
            expected = [peer(np.ascontiguousarray(channel)) for channel in part.T]
            np.testing.assert_allclose(measure.compute(part, SFREQ), expected, atol=1e-8)


@each_measure
def test_units_offset_and_order_change_nothing(measure, x):
    changed = measure.compute((x[:, ::-1] + 5000) * 1e-6, SFREQ)[::-1]
    np.testing.assert_allclose(changed, measure.compute(x, SFREQ), rtol=1e-7)


@each_measure
def test_a_flat_channel_spoils_no_other(measure):
    x = coloured_noise(1)
    x[:, 0] = 0.1
    with pytest.warns(ChannelsLack, match="it is flat") as caught:
        values = measure.compute(x, SFREQ)
    assert [warning.message.channels for warning in caught] == [[0]]
    np.testing.assert_allclose(values, [np.nan, *measure.compute(x[:, 1:], SFREQ)])
    with pytest.warns(ChannelsLack, match="it is flat"):
        assert np.isnan(measure.compute(x * 0, SFREQ)).all()


@each_measure
def test_short_and_missing_data_are_refused(measure):
    with pytest.raises(NotComputable, match="needs at least"):
        measure.compute(coloured_noise(2, samples=19), SFREQ)
    with pytest.raises(NotComputable, match="NaN"):
        measure.compute(coloured_noise(2) * np.nan, SFREQ)


@pytest.mark.parametrize(
    ("measure", "x", "reason"),
    [
        (spectral_entropy, sine(60), "no power"),
        (aperiodic_exponent, sine(10), "no power"),
        (peak_frequency, sine(5.5), "no peak"),
        (higuchi, sine(20), "repeats exactly"),
        (dfa, np.repeat(coloured_noise(0, 50, 1), 4, axis=0), "constant within"),
        (delta_power, np.r_[np.ones(320), 2][:, None], "it is flat"),
    ],
)
def test_rounding_error_is_not_measured(measure, x, reason):
    with pytest.warns(ChannelsLack, match=reason):
        assert np.isnan(measure.compute(x, SFREQ)).all()


def test_a_band_removed_by_the_rate_or_a_filter_is_refused_or_noted():
    x = coloured_noise(3)
    with pytest.raises(NotComputable, match="past the Nyquist frequency, 32 Hz"):
        gamma_power.compute(x, 64)
    with pytest.raises(NotComputable, match="outside the passband"):
        gamma_power.compute(x, SFREQ, passband=(1, 30))
    with pytest.warns(MeasureWarning, match="to the Nyquist frequency, 32 Hz"):
        assert np.isfinite(theta_power.compute(x, 64)).all()
    with pytest.warns(MeasureWarning, match="filters removed"):
        alpha_power_channels.compute(x, SFREQ, stopbands=[(8, 13)])
    with pytest.raises(NotComputable, match="removed most of 6–14 Hz"):
        peak_frequency.compute(x, SFREQ, stopbands=[(8, 13)])
    for passband in [(8, 30), (1, 20)]:
        with pytest.raises(NotComputable, match="too little of 2–40 Hz"):
            aperiodic_exponent.compute(x, SFREQ, passband=passband)
