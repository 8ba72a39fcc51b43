"""The aperiodic fit and the filter gains that choose its bins, against SciPy and known spectra."""

import numpy as np
import pytest
from scipy import optimize, signal

from eeginfo.errors import MeasureWarning
from eeginfo.measures import aperiodic_exponent
from eeginfo.series import aperiodic
from eeginfo.series.skirts import power_gain

SFREQ = 160
FILTERS = [
    ((1, None), []),
    ((None, 30), []),
    ((1, 30), []),
    ((1, None), [(8, 13)]),
    ((1, 30), [(8, 13), (49, 51)]),
]


def power_law(exponent, alpha=0, seconds=240):
    """Four channels, with a peak at 10 Hz that is `alpha` decades high."""
    frequencies = np.fft.rfftfreq(seconds * SFREQ, 1 / SFREQ).clip(min=0.5)
    power = frequencies**-exponent * 10 ** (alpha * np.exp(-((frequencies - 10) ** 2) / 2))
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, (4, len(power)))
    return np.fft.irfft(np.sqrt(power) * np.exp(1j * phases)).T


def butterworth(passband, stopbands, order=4):
    low, high = passband
    filters = [(band, "bandstop") for band in stopbands]
    if low and high:
        filters.append((passband, "bandpass"))
    elif low or high:
        filters.append((low or high, "highpass" if low else "lowpass"))
    return np.vstack([signal.butter(order, *design, fs=SFREQ, output="sos") for design in filters])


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
    fit = optimize.least_squares(
        lambda values: excess - bells(values), start.ravel(), bounds=bounds
    )
    np.testing.assert_allclose(
        aperiodic._peak_fit_residuals(hertz, excess, start), fit.fun, atol=1e-4
    )
