"""The file in which segments pass from one job to the next."""

import numpy as np

from eeginfo.recordings.segment import load_segments, segment_writer
from support import coloured_noise, segment_of


def test_overlapping_windows_are_stored_once_and_come_back_whole(tmp_path):
    x = {name: coloured_noise(seed, 3000) for seed, name in enumerate("vw")}
    windows = [
        segment_of(x[name][first : first + 1000], variant=name, start=first / 100)
        for first in [*range(0, 500, 10), 2000]
        for name in x
    ]
    with segment_writer(tmp_path / "s.npz") as writer:
        for window in windows:
            writer.add(window)
    assert (tmp_path / "s.npz").stat().st_size < 4 * x["v"].nbytes
    for loaded, window in zip(load_segments(tmp_path / "s.npz", "w"), windows[1::2], strict=True):
        np.testing.assert_array_equal(loaded.x, window.x)
