"""A Recording holds what its file and sidecars state, and nothing of it is lost on the way."""

import json

import edfio
import mne
import numpy as np
import pytest

from artefacts import CAP
from eeginfo.cleaning.steps import Steps
from eeginfo.recordings.cleaned.fitting import fit_cleanings
from eeginfo.recordings.montage.selection import Selection
from eeginfo.recordings.opening import select
from eeginfo.recordings.reading.recording import Filters
from eeginfo.recordings.source import Preparation, Source
from eeginfo.recordings.writing import write_edf
from support import CHANNELS, SFREQ, coloured_noise

X = coloured_noise(0)


def opened(path, channels=None, **source):
    preparation = Preparation(channels, None, (None, None), None, {})
    return select(Source("s", "c", str(path), 0, **source), preparation).recording


@pytest.mark.parametrize(
    ("text", "filters"),
    [
        ("HP:0.1Hz LP:75Hz N:50Hz", Filters(0.1, 75)),
        ("HP: DC; LP: 417 Hz", Filters(None, 417)),
        ("HP:0,53 LP:1.5kHz", Filters(0.53, 1500)),
        ("HP:0.3s LP:0Hz", Filters()),
        ("", Filters()),
    ],
)
def test_an_edf_keeps_its_filters_and_units_at_the_rate_of_slower_channels(tmp_path, text, filters):
    signals = [
        edfio.EdfSignal(X[:, 0], SFREQ, label="Fz", physical_dimension="uV"),
        edfio.EdfSignal(
            X[::2, 1], SFREQ // 2, label="Cz", physical_dimension="mV", prefiltering=text
        ),
    ]
    edfio.Edf(signals).write(tmp_path / "r.edf")
    recording = opened(tmp_path / "r.edf", ["Cz"])
    assert recording.sfreq == SFREQ // 2
    assert (recording.units, recording.filters) == ({0: "uV", 1: "mV"}, {0: Filters(), 1: filters})


def test_mne_epochs_keep_their_filters_reference_positions_and_trials(tmp_path):
    raw = mne.io.RawArray(X.T / 1e6, mne.create_info(CHANNELS, SFREQ, "eeg"), verbose="error")
    with mne.use_log_level("error"):
        raw.set_montage("spherical_1005").filter(1, 30).set_eeg_reference()
        mne.make_fixed_length_epochs(raw, 5).save(tmp_path / "r-epo.fif")
    recording = opened(tmp_path / "r-epo.fif")
    assert set(recording.filters.values()) == {Filters(1, 30)}
    assert (recording.reference, recording.frame, recording.units[0]) == ("custom", "head", "V")
    assert list(recording.positions) == CHANNELS
    assert recording.trials == [range(640), range(640, 1280)]


def test_a_sidecar_states_the_reference(tmp_path):
    path = tmp_path / "sub-01_task-rest_eeg.edf"
    write_edf(path, X, SFREQ, CHANNELS)
    path.with_suffix(".json").write_text(json.dumps({"EEGReference": "FCz"}))
    assert opened(path, bids=True).reference == "FCz"


def test_the_fit_of_a_cleaning_reads_each_sample_once(tmp_path, monkeypatch):
    x = coloured_noise(1, 30 * SFREQ, len(CAP))
    write_edf(tmp_path / "r.edf", x, SFREQ, CAP)
    reads, read = np.zeros(x.shape, dtype=int), Selection.read_channels

    def counting(selection, indices, first, stop):
        reads[first:stop, indices] += 1
        return read(selection, indices, first, stop)

    monkeypatch.setattr(Selection, "read_channels", counting)
    preparation = Preparation(
        CAP[:5], 640, (1, None), None, {}, reference="average", cleaning=Steps.of("auto")
    )
    ((cleaning, examples),) = fit_cleanings(
        [Source("s", "c", str(tmp_path / "r.edf"), 0)], preparation
    )
    assert (len(cleaning.limits), len(examples)) == (5, 1)
    assert (reads == 1).all()
