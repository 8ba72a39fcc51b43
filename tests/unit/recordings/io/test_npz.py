"""Reading the arrays of an .npz file as the variables of a MATLAB file."""

import numpy as np
import pytest
from scipy.io import savemat

from eeginfo.errors import InputError
from eeginfo.recordings.io.files import open_recording
from eeginfo.recordings.opening import open_selection
from eeginfo.recordings.source import Preparation, Source

X = np.random.default_rng(0).normal(0, 20, (1000, 3))
NAMES = ["C3", "Cz", "C4"]


def opened(path, **cells):
    return open_recording(Source("", "", str(path), 0, **cells))


def samples(recording):
    return recording.read(range(len(recording.labels)), 0, recording.length)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
@pytest.mark.parametrize(
    "arrays",
    [
        {"data": X.T, "sfreq": 200, "ch_names": NAMES},
        {"eeg": X[None], "fs": [200.0], "channels": np.array(NAMES, "S"), "subject": "s1"},
        {"x": X, "times": np.arange(1000) / 200, "labels": NAMES, "ok": True},
    ],
)
def test_the_samples_names_and_rate_are_read(tmp_path, save, arrays):
    save(tmp_path / "a.npz", **arrays)
    recording = opened(tmp_path / "a.npz")
    assert (recording.labels, recording.sfreq, recording.notes) == (NAMES, 200, [])
    np.testing.assert_array_equal(samples(recording), X)


@pytest.mark.parametrize("name", ["a.npz", "a.mat"])
def test_a_far_shorter_matrix_is_named_and_a_like_one_needs_a_choice(tmp_path, name):
    path = tmp_path / name

    def save(**arrays):
        return np.savez(path, **arrays) if path.suffix == ".npz" else savemat(path, arrays)

    save(bands=X[:100], raw=X, fs=200)
    np.testing.assert_array_equal(samples(opened(path)), X)
    assert "bands" in opened(path).notes[0].cause
    assert opened(path, variable="bands").length == 100
    save(clean=X[:500], raw=X, fs=200)
    with pytest.raises(InputError, match="several matrices"):
        opened(path)


def test_arrays_of_objects_are_named_and_never_unpickled(tmp_path):
    np.savez(tmp_path / "a.npz", data=X, labels=np.array(NAMES, object))
    recording = opened(tmp_path / "a.npz", sfreq=200)
    assert recording.labels == ["1", "2", "3"]
    assert "labels" in recording.notes[0].cause
    np.savez(tmp_path / "a.npz", data={"x": X})
    with pytest.raises(InputError, match="never loaded"):
        opened(tmp_path / "a.npz", sfreq=200)


def test_a_file_that_is_cut_off_is_refused(tmp_path):
    path = tmp_path / "a.npz"
    np.savez(path, X)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"):
        open_selection(Source("", "", str(path), 0), Preparation(None, None, (0, 0), None, {}))
