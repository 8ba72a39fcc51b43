"""The coupling measures, against MNE-Connectivity and theory."""

import mne_connectivity
import numpy as np
import pytest
from scipy import signal

import eeginfo
from support import coloured_noise

RATE = 100


@pytest.fixture(scope="module")
def epochs():
    """Epochs x samples x channels, with offsets. Channel 2 follows channel 1."""
    x = coloured_noise(0, 6 * 500, 5)
    x[2:, 1] += x[:-2, 0]
    return x.reshape(6, 500, 5) + 100 * np.arange(5)


def by_channel(x, name, **parameters):
    return eeginfo.compute(x, name, RATE, by="channel", parameters={name: parameters}).value


def partner_means(matrix):
    lower = np.tril(matrix, -1)
    return (lower + lower.T).sum(axis=1) / (len(lower) - 1)


@pytest.mark.parametrize("band", [(8, 13), (20, 30)])
@pytest.mark.parametrize(("name", "method"), [("coherence", "coh"), ("dwpli", "wpli2_debiased")])
def test_spectral_coupling_equals_mne_connectivity(epochs, name, method, band):
    windows = epochs[:, :400].reshape(12, 200, 5).swapaxes(1, 2)
    peer = mne_connectivity.spectral_connectivity_epochs(
        windows,
        method=method,
        sfreq=RATE,
        mode="fourier",
        fmin=band[0],
        fmax=band[1],
        faverage=True,
        verbose="error",
    )
    expected = partner_means(peer.get_data("dense")[..., 0])
    np.testing.assert_allclose(by_channel(epochs, name, band=band), expected, atol=1e-10)


def test_the_envelope_correlation_equals_mne_connectivity(epochs):
    sections = signal.butter(4, [8, 13], "bandpass", fs=RATE, output="sos")
    analytic = signal.hilbert(signal.sosfiltfilt(sections, epochs.swapaxes(1, 2)))
    peer = mne_connectivity.envelope_correlation(analytic).get_data("dense")[..., 0].mean(axis=0)
    np.testing.assert_allclose(
        by_channel(epochs, "envelope_correlation"), partner_means(peer), atol=1e-9
    )


@pytest.mark.parametrize("name", ["dwpli", "envelope_correlation"])
def test_a_common_source_gives_zero_coupling(name):
    assert by_channel(coloured_noise(0, 2000, 1) * [1, 3, -0.7], name).tolist() == [0, 0, 0]


def test_surrogates_explain_a_gaussian_process_but_not_a_chaotic_map():
    logistic = [0.3]
    for _ in range(4999):
        logistic.append(3.8 * logistic[-1] * (1 - logistic[-1]))
    gaussian, chaotic = by_channel(
        np.column_stack([coloured_noise(0, 5000, 1), logistic]), "lz_surrogate"
    )
    assert gaussian == pytest.approx(1, abs=0.03) and chaotic < 0.85


@pytest.mark.parametrize(
    ("name", "change", "parameters", "reason"),
    [
        ("coherence", lambda x: x[0], {}, "needs 3 windows of 2 s, and the epochs hold 2"),
        ("dwpli", lambda x: x[:, :150], {}, "the epochs hold 0"),
        ("dwpli", lambda x: x, {"passband": (1, 10)}, "8–13 Hz reaches past the passband"),
        ("envelope_correlation", lambda x: x, {"band": [40, 60]}, "not below the Nyquist"),
        ("transfer_entropy", lambda x: x - x.mean(axis=2, keepdims=True), {}, "rank-deficient"),
    ],
)
def test_a_missing_value_comes_with_its_reason(epochs, name, change, parameters, reason):
    (row,) = eeginfo.compute(change(epochs), name, RATE, parameters={name: parameters}).itertuples()
    assert np.isnan(row.value) and reason in row.note


def test_a_reversed_band_is_refused(epochs):
    with pytest.raises(eeginfo.InputError, match=r"coherence.band is \[13, 8\].*the lower first"):
        eeginfo.compute(epochs, "coherence", RATE, parameters={"coherence": {"band": [13, 8]}})


def test_a_measure_under_another_name(epochs):
    parameters = {"theta_dwpli": {"measure": "dwpli", "band": [4, 8]}}
    table = eeginfo.compute(epochs, ["dwpli", "theta_dwpli"], RATE, parameters=parameters)
    expected = [by_channel(epochs, "dwpli", band=band).mean() for band in ([8, 13], [4, 8])]
    assert table.measure.tolist() == ["dwpli", "theta_dwpli"]
    assert table.value.tolist() == pytest.approx(expected)
    with pytest.raises(eeginfo.InputError, match="Did you mean 'dwpli'"):
        eeginfo.compute(epochs, "mine", RATE, parameters={"mine": {"measure": "dwpl"}})
