"""One recording, written by the formats' own libraries, gives the same values from each."""

import mne
import mne_bids
import numpy as np
import pytest

from artefacts import CAP, brain
from eeginfo.measures.aperiodic_exponent import compute as exponent
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant

SFREQ = 200
# What each library writes beside the samples and the events.
FORMATS = {
    "r_raw.fif": "filters positions",
    "r.edf": "filters",
    "r.bdf": "filters",
    "r.vhdr": "",
    "r.set": "positions",
    "EDF": "filters positions",
    "BrainVision": "filters positions",
    "EEGLAB": "filters positions",
}


def recording(rng):
    """A Raw without 10-05 labels, so that positions can only come from the file."""
    raw = mne.io.RawArray(brain(rng, 30).T / 1e6, mne.create_info(CAP, SFREQ, "eeg"))
    raw.set_montage("colin27_1005").rename_channels(lambda name: f"E{CAP.index(name) + 11}")
    band = rng.choice([0.5, 1, 2]), rng.choice([25, 30, 40])
    onset = rng.integers(2 * SFREQ, 10 * SFREQ) / SFREQ
    raw.filter(*band).set_annotations(mne.Annotations([1, onset], [0.5, 15], ["other", "rest"]))
    return raw, band, onset


def saved(raw, folder, name):
    if "." not in name:
        path = mne_bids.BIDSPath(subject="1", task="a", root=folder / name, datatype="eeg")
        return mne_bids.write_raw_bids(raw, path, format=name, allow_preload=True).fpath
    raw.save(folder / name) if name.endswith(".fif") else raw.export(folder / name)
    return folder / name


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(3))
def test_samples_events_filters_and_positions(tmp_path, seed):
    preparation = Preparation(None, 10 * SFREQ, (None, None), None, {"v": Variant()})
    with mne.use_log_level("error"):
        raw, band, onset = recording(np.random.default_rng(seed))
        paths = {name: saved(raw.copy(), tmp_path, name) for name in FORMATS}
    first = round(onset * SFREQ)
    x = raw.get_data(units="uV").T[first : first + 10 * SFREQ]
    places = np.array([channel["loc"][:3] for channel in raw.info["chs"]])
    for name, states in FORMATS.items():
        source = Source("s", "c", str(paths[name]), 0, annotation="rest", bids="." not in name)
        (segment,), report = prepare(source, preparation)
        assert (report.start, report.sfreq, report.channels) == (onset, SFREQ, raw.ch_names), name
        np.testing.assert_allclose(segment.x, x, atol=0.02, err_msg=name)
        if "filters" in states:
            assert segment.passband == list(band), name
            found = exponent(segment.x, SFREQ, passband=segment.passband)
            np.testing.assert_allclose(found, exponent(x, SFREQ, passband=band), atol=0.01)
        if "positions" in states:
            cosines = (report.positions * places).sum(axis=1) / np.linalg.norm(places, axis=1)
            assert cosines.min() > np.cos(np.radians(15)), name
        else:
            assert report.positions == [None] * len(CAP), name
