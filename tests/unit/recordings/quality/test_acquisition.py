"""The acquisition indices, on signals whose indices follow from theory."""

from dataclasses import replace

import mne
import numpy as np
import pytest
from scipy import signal

from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.quality.confounds import confounds_table
from eeginfo.recordings.source import Preparation, Source, Variant
from eeginfo.recordings.trials import Trials
from eeginfo.series.roll_off import cutoff_for

SFREQ = 100
NAMES = ["F3", "F4", "C3", "C4", "P3", "P4", "Fz", "Cz"]
PREPARATION = Preparation(None, 2 * SFREQ, (1, 40), None, {"plain": Variant()}, max_windows=1000)


def white(seconds=120, channels=8):
    return np.random.default_rng(1).normal(0, 10, (seconds * SFREQ, channels))


@pytest.fixture
def report_of(tmp_path):
    def report(x, names=NAMES, **settings):
        path = tmp_path / "a_raw.fif"
        raw = mne.io.RawArray(x.T * 1e-6, mne.create_info(names, SFREQ, "eeg"), verbose="error")
        raw.save(path, overwrite=True, verbose="error")
        found = prepare(Source("s", "c", str(path), 0), replace(PREPARATION, **settings))[1]
        assert not found.problems
        return found

    return report


def test_independent_white_channels(report_of):
    report = report_of(white())
    expected = {"roll_off": 0, "bridge": 0, "common_mode": np.log10(1 / 8), "balance": 0}
    assert {name: report.acquisition[name] for name in expected} == pytest.approx(
        expected, abs=0.08
    )
    assert report.channel_gains == pytest.approx(dict.fromkeys(NAMES, 0), abs=0.05)


@pytest.mark.parametrize("cutoff", [0.5, 1.6])
def test_the_roll_off_gives_back_a_high_pass(report_of, cutoff):
    filtered = signal.sosfilt(signal.butter(1, cutoff, "high", fs=SFREQ, output="sos"), white(), 0)
    plain, high = (report_of(x).acquisition["roll_off"] for x in (white(), filtered))
    assert cutoff_for(plain - high) == pytest.approx(cutoff, rel=0.15)


def test_a_bridge_is_named_and_hides_none_in_the_core(report_of):
    x = white()
    x[:, 7] = x[:, 6]
    x[:, 2] = x[:, 4] + 0.2 * x[:, 2]
    report = report_of(x, core_channels=NAMES[:6])
    assert report.closest_channels == {"bridge": ["Cz", "Fz"], "core_bridge": ["C3", "P3"]}
    assert report.acquisition["bridge"] == -3
    assert report.acquisition["core_bridge"] == pytest.approx(np.log10(0.2**2 / 2), abs=0.05)


def test_gains_and_balance(report_of):
    plain, scaled = report_of(white()), report_of(white() * [0.5, 1, 0.5, 1, 0.5, 1, 1, 1])
    quarter = pytest.approx(np.log10(0.25), abs=0.03)
    assert scaled.acquisition["balance"] - plain.acquisition["balance"] == quarter
    assert scaled.channel_gains["C3"] - plain.channel_gains["C3"] == quarter


@pytest.mark.parametrize("reference", ["average", "csd", ["Cz", "Fz"]])
def test_a_study_that_sets_its_reference_does_not_see_the_files(report_of, reference):
    x = white(30)
    one, other = (report_of(y, reference=reference) for y in (x, x - 3 * x[::-1, :1]))
    assert "common_mode" not in one.acquisition and "balance" not in one.acquisition
    assert other.acquisition == pytest.approx(one.acquisition, abs=0.001)
    assert other.channel_gains == pytest.approx(one.channel_gains, abs=0.001)


@pytest.mark.parametrize(
    ("names", "seconds", "known"),
    [
        (["Cz"], 20, {"roll_off", "drift"}),
        (["a", "b", "c"], 20, {"roll_off", "drift", "bridge", "common_mode"}),
        (["F3-C3", "F4-C4", "C3-P3"], 20, {"roll_off", "drift", "bridge"}),
        (["C3", "Cz", "C4"], 6, {"bridge", "common_mode", "balance"}),
    ],
)
def test_each_montage_has_the_indices_that_it_allows(report_of, names, seconds, known):
    row = confounds_table([report_of(white(seconds, len(names)), names)]).iloc[0]
    assert set(row["roll_off":"balance"].dropna().index) == known


def test_spellings_of_a_channel_share_a_column_and_a_rare_channel_has_none(report_of):
    x = white(10, 3)
    table = confounds_table([report_of(x, ["T3", "Cz", "O1"]), report_of(x, ["T7", "Cz..", "O2"])])
    gains = table.filter(like="gain_")
    assert list(gains) == ["gain_Cz", "gain_T7"] and gains.nunique().tolist() == [1, 1]


def test_stored_trials_are_too_short_for_the_roll_off_alone(tmp_path):
    trials = white(30).reshape(30, SFREQ, -1).transpose(0, 2, 1) * 1e-6
    epochs = mne.EpochsArray(
        trials, mne.create_info(NAMES, SFREQ, "eeg"), tmin=-0.2, verbose="error"
    )
    epochs.save(path := tmp_path / "a-epo.fif", verbose="error")
    cut = Trials([-0.2, 0.7], [-0.2, 0], [0.1, 0.5])
    report = prepare(Source("s", "c", str(path), 0), replace(PREPARATION, trials=cut))[1]
    assert "roll_off" not in report.acquisition
    assert report.acquisition["common_mode"] == pytest.approx(np.log10(1 / 8), abs=0.08)
