import sys

import antropy
import mne
import numpy as np
import pandas as pd
import pytest

import eeginfo
from eeginfo.errors import InputError, NotComputable
from support import CHANNELS, ROOT, SFREQ, coloured_noise, run

X = coloured_noise(0)
INFO = mne.create_info([*CHANNELS, "EOG"], SFREQ, ["eeg"] * 4 + ["eog"])
RAW = mne.io.RawArray(np.vstack([X.T, X[:, 0]]) / 1e6, INFO, verbose="error")


@pytest.mark.parametrize("data", [X, pd.DataFrame(X, columns=CHANNELS), RAW], ids=type)
def test_every_kind_of_data_gives_the_peers_values_in_microvolts(data, tmp_path):
    (tmp_path / "size.py").write_text("def compute(x, sfreq):\n    return x.std()\n")
    names = ["permutation_entropy", "size"]
    table = eeginfo.compute(data, names, SFREQ, by="channel", measure_dirs=[tmp_path])
    expected = [antropy.perm_entropy(channel, normalize=True) for channel in X.T]
    np.testing.assert_allclose(table.value, [*expected, X.std()])
    assert table.channel[:4].tolist() == (list("1234") if data is X else CHANNELS)


def test_epochs_are_measured_apart_and_then_combined():
    epochs = mne.make_fixed_length_epochs(RAW, 2, verbose="error")
    expected = [[antropy.higuchi_fd(channel.copy()) for channel in x.T] for x in np.split(X, 5)]
    for data in (epochs, X.reshape(5, -1, 4)):
        by_epoch = eeginfo.compute(data, "higuchi", SFREQ, by="epoch")
        np.testing.assert_allclose(by_epoch.value, np.mean(expected, axis=1), rtol=1e-6)
    (row,) = eeginfo.compute(epochs, "higuchi", combine="median").itertuples()
    assert (row.value, row.epochs) == (pytest.approx(np.median(expected, axis=0).mean()), 5)


@pytest.mark.parametrize(
    ("x", "sfreq", "measure", "reason"),
    [
        (X[:, :1], SFREQ, "wsmi", "2 channels"),
        (X[:, :1], SFREQ, "phi_r", "2 channels"),
        (X * [1, 0, 1, 1], SFREQ, "sample_entropy", "channel 2 is flat"),
        (X * [1, 0, 1, 1], SFREQ, "c_n", "channel 2 is flat"),
        (X[:100], SFREQ, "aperiodic_exponent", "needs at least 2 s"),
        (X, 50, "gamma_power", "Nyquist"),
        (X * [1, np.nan, 1, 1], SFREQ, "lz_channels", "NaN"),
    ],
)
def test_bad_data_give_na_with_the_reason(x, sfreq, measure, reason):
    (row,) = eeginfo.compute(x, measure, sfreq).itertuples()
    assert np.isnan(row.value)
    assert reason in row.note


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((X, "lz1"), ValueError, "Give the sampling rate"),
        ((RAW, "lz1", 250), ValueError, "the data have 128 Hz"),
        ((X.T, "lz1", SFREQ), NotComputable, "pass x.T"),
        ((X, "entropie", SFREQ), InputError, "Did you mean 'entropy'"),
    ],
)
def test_a_wrong_call_is_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        eeginfo.compute(*arguments)


def test_a_measure_runs_without_a_study():
    script = (
        "import sys, numpy, eeginfo; "
        "eeginfo.compute(numpy.random.default_rng(0).normal(size=(500, 2)), 'psi_bic', 100); "
        "print([name for name in sys.modules if name.startswith('eeginfo.studies.contrast')])"
    )
    assert run([sys.executable, "-c", script], ROOT).strip() == "[]"


@pytest.mark.parametrize(
    "wrong", [{"combine": "sum"}, {"seed": 1.5}, {"parameters": {"lz1": 3}}, {"measures": []}]
)
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} is "):
        eeginfo.compute(np.ones((100, 2)), sfreq=100, **{"measures": "lz1"} | wrong)


def test_prepare_returns_mnes_current_source_density():
    names = ["C3", "C4", "Cz", "F3", "F4", "Fz", "O1", "O2", "P3", "P4"]
    x = 20e-6 * np.random.default_rng(0).normal(size=(len(names), 1000))
    raw = mne.io.RawArray(x, mne.create_info(names, 100, "eeg"), verbose="error")
    raw.set_montage("colin27_1005")
    unfiltered = {"passband": [None, None], "resample": None}
    epochs = eeginfo.prepare(raw, channels=names, reference="csd", seconds=10, **unfiltered)
    expected = mne.preprocessing.compute_current_source_density(raw, verbose="error")
    assert epochs.get_channel_types() == expected.get_channel_types()
    np.testing.assert_allclose(epochs.get_data()[0], expected.get_data(), atol=1e-9)
    assert raw.get_channel_types() == ["eeg"] * len(names)
    assert np.isfinite(eeginfo.compute(epochs, "lz1").value).all()
