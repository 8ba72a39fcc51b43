"""The functions that take a study's settings honour `decisions` and `clean_by`, or refuse them."""

import mne
import numpy as np
import pytest

import eeginfo
from eeginfo.errors import InputError
from support import CHANNELS, SFREQ, coloured_noise

SETTINGS = {"channels": "all", "cleaning": {"reject": True}, "seconds": 5, "epochs": "all"}


@pytest.fixture
def raw():
    x = 1e-6 * coloured_noise(0, 60 * SFREQ).T
    x[0, 1000:1100] *= 20
    return mne.io.RawArray(x, mne.create_info(CHANNELS, SFREQ, "eeg"), verbose=False)


def test_prepare_refuses_a_sheet_of_decisions(raw):
    with pytest.raises(InputError, match=r"raw\.info\['bads'\]"):
        eeginfo.prepare(raw, decisions="decisions.tsv", **SETTINGS)


@pytest.mark.parametrize("unit", ["session", "recording"])
def test_one_recording_is_cleaned_alike_by_any_unit(raw, unit):
    expected = eeginfo.prepare(raw, **SETTINGS)
    assert len(expected) == 11
    epochs = eeginfo.prepare(raw, clean_by=unit, **SETTINGS)
    np.testing.assert_array_equal(epochs.get_data(), expected.get_data())


def test_run_refuses_decisions_that_would_reach_no_study(tmp_path):
    (tmp_path / "config.yaml").write_text("networks: {recordings: simulated}")
    with pytest.raises(InputError, match="Set it under `networks`"):
        eeginfo.run(tmp_path, decisions="decisions.tsv", quiet=True)
