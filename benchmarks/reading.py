"""Ten seconds from the middle of an eight-hour EDF, against loading and filtering it all."""

import sys
import tempfile
from pathlib import Path

import edfio
import numpy as np

from benchmarks.harness import measured, report, say

SFREQ, HOURS, CHANNELS = 256, 8, 64
OURS = """
import numpy
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
preparation = Preparation(None, 2560, [1, None], None, {"v": Variant(stopband=[8, 13])})
numpy.save("ours.npy", prepare(Source("s", "c", "long.edf", 14400), preparation)[0][0].x)
"""
WHOLE = """
import mne, numpy
from scipy.signal import butter, sosfiltfilt
high = butter(4, 1, "highpass", fs=256, output="sos")
stop = butter(4, [8, 13], "bandstop", fs=256, output="sos")
channels = mne.io.read_raw("long.edf").get_data(units="uV")
cut = [sosfiltfilt(stop, sosfiltfilt(high, c))[14400 * 256 :][:2560].copy() for c in channels]
numpy.save("whole.npy", numpy.transpose(cut))
"""


def main(data: Path) -> None:
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        signals = [
            edfio.EdfSignal(
                rng.normal(300, 20, SFREQ * 3600 * HOURS),
                SFREQ,
                label=f"E{n}",
                physical_dimension="uV",
            )
            for n in range(CHANNELS)
        ]
        edfio.Edf(signals, annotations=[edfio.EdfAnnotation(5, None, "lights off")]).write(
            folder / "long.edf"
        )
        for work, code in {
            "The segment and its margins": OURS,
            "MNE and SciPy on the whole": WHOLE,
        }.items():
            report(work, measured([sys.executable, "-c", code], folder))
        ours, whole = np.load(folder / "ours.npy"), np.load(folder / "whole.npy")
        np.testing.assert_allclose(ours, whole, rtol=0, atol=1e-6)
        say(f"They differ by at most {np.abs(ours - whole).max():.0e} µV")
