"""Spectral and scaling measures, against SciPy, antropy and signals with a known spectrum."""

import numpy as np
import pytest
from edfio import read_edf
from scipy import optimize, signal, stats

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
from eeginfo.series import aperiodic
from eeginfo.series.skirts import power_gain
from eeginfo.series.spectrum import welch
from support import SHARED, coloured_noise, needs_shared

SFREQ = 160
BANDS = [delta_power, theta_power, alpha_power_channels, beta_power, gamma_power]
OTHERS = [spectral_entropy, peak_frequency, median_frequency, edge_frequency, aperiodic_exponent]
each_measure = pytest.mark.parametrize("measure", [*BANDS, *OTHERS, dfa, higuchi])


@pytest.fixture(params=["noise", pytest.param("eeg", marks=needs_shared)])
def x(request):
    if request.param == "noise":
        return coloured_noise(0)
    signals = read_edf(SHARED / "data/eyes/S001R02.edf").signals[::8]
    return np.column_stack([own.data[320:1120] for own in signals])


def power_law(exponent, alpha=0, seconds=240):
    """Four channels, with a peak at 10 Hz that is `alpha` decades high."""
    frequencies = np.fft.rfftfreq(seconds * SFREQ, 1 / SFREQ).clip(min=0.5)
    power = frequencies**-exponent * 10 ** (alpha * np.exp(-((frequencies - 10) ** 2) / 2))
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, (4, len(power)))
    return np.fft.irfft(np.sqrt(power) * np.exp(1j * phases)).T


def sine(hertz):
    return np.sin(2 * np.pi * hertz * np.arange(1600)[:, None] / SFREQ)


def butterworth(passband, stopbands, order=4):
    low, high = passband
    filters = [(band, "bandstop") for band in stopbands]
    if low and high:
        filters.append((passband, "bandpass"))
    elif low or high:
        filters.append((low or high, "highpass" if low else "lowpass"))
    return np.vstack([signal.butter(order, *own, fs=SFREQ, output="sos") for own in filters])


@pytest.mark.parametrize("sfreq", [100, 160, 173.61, 500])
def test_the_spectrum_equals_scipy(x, sfreq):
    x = np.tile(x, (30, 1))  # long enough to be taken in blocks
    frequencies, power = signal.welch(x.T, sfreq, nperseg=round(2 * sfreq))
    np.testing.assert_allclose(welch(x, sfreq).frequencies, frequencies)
    np.testing.assert_allclose(welch(x, sfreq).power, power, rtol=1e-9)


def test_summaries_equal_those_of_scipys_spectrum(x):
    frequencies, power = signal.welch(x.T, SFREQ, nperseg=2 * SFREQ)
    for channel, whole in enumerate(power):
        hertz, own = frequencies[2:91], whole[2:91]
        bands = np.histogram(hertz, [1, 4, 8, 13, 30, 45], weights=own)[0] / own.sum()
        median, edge = np.quantile(hertz, [0.5, 0.95], weights=own, method="inverted_cdf")
        peaks = [at for at in signal.find_peaks(whole)[0] if 6 <= frequencies[at] <= 14]
        expected = dict(zip(BANDS, bands, strict=True)) | {
            spectral_entropy: stats.entropy(own, base=len(own)),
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


def test_bands_that_the_record_does_not_hold():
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


FILTERS = [
    ((1, None), []),
    ((None, 30), []),
    ((1, 30), []),
    ((1, None), [(8, 13)]),
    ((1, 30), [(8, 13), (49, 51)]),
]


@pytest.mark.parametrize(("passband", "stopbands"), FILTERS)
def test_the_filters_gain_equals_scipy(passband, stopbands):
    hertz = np.arange(0.5, 25, 0.5)
    response = signal.sosfreqz(butterworth(passband, stopbands), hertz, fs=SFREQ)[1]
    gain = power_gain(hertz, SFREQ, passband, stopbands)
    np.testing.assert_allclose(gain, np.abs(response) ** 4, atol=1e-9)


@pytest.mark.parametrize("exponent", [0, 1, 2])
@pytest.mark.parametrize("alpha", [0, 1])
def test_a_known_exponent_is_recovered(exponent, alpha):
    values = aperiodic_exponent.compute(power_law(exponent, alpha), SFREQ)
    np.testing.assert_allclose(values, exponent, atol=0.04)


@pytest.mark.filterwarnings("ignore:fitted at")
@pytest.mark.parametrize("exponent", [1, 2])
@pytest.mark.parametrize(
    ("order", "passband", "stopbands"),
    [*((4, *filters) for filters in FILTERS), (2, (1, None), [(8, 13)])],
)
def test_a_known_exponent_is_recovered_after_filters(exponent, order, passband, stopbands):
    sections = butterworth(passband, stopbands, order)
    x = signal.sosfiltfilt(sections, power_law(exponent, alpha=1), axis=0)
    values = aperiodic_exponent.compute(
        x, SFREQ, filter_order=order, passband=passband, stopbands=stopbands
    )
    np.testing.assert_allclose(values, exponent, atol=0.06)


def test_a_known_exponent_is_recovered_after_resampling():
    x = signal.resample_poly(power_law(1.5, alpha=1), 2, 5)
    with pytest.warns(MeasureWarning, match="fitted at 2–27 Hz"):
        values = aperiodic_exponent.compute(x, 64, passband=(None, 32))
    np.testing.assert_allclose(values, 1.5, atol=0.05)


def test_peaks_are_fitted_as_scipy_fits_them():
    hertz = np.arange(2, 40.5, 0.5)

    def bells(values):
        centres, heights, sds = np.reshape(values, (-1, 3)).T
        return np.exp(-(((hertz[:, None] - centres) / sds) ** 2) / 2) @ heights

    # The second peak is wider than a peak may be.
    excess = bells([10, 1, 1, 22, 0.5, 6]) + np.random.default_rng(0).normal(0, 0.05, len(hertz))
    start = np.array([[9.5, 0.8, 1.5], [21, 0.4, 3]])
    bounds = [5, 0, 0.5, 12, 0, 0.5], [14, np.inf, 4, 30, np.inf, 4]
    fit = optimize.least_squares(lambda own: excess - bells(own), start.ravel(), bounds=bounds)
    np.testing.assert_allclose(
        aperiodic._peak_fit_residuals(hertz, excess, start), fit.fun, atol=1e-4
    )
