"""`eeginfo init --from` on 10,000 EDF files, and on 5,000 small text files."""

import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.harness import measured, report
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.contrast.simulation import CHANNELS

SUBJECTS, SFREQ, SECONDS = 1250, 128, 10
NAMES = [*CHANNELS, "Fp1", "Fp2", "F7", "F8", "T7", "T8", "P7", "P8", "O1"]
TEXT_NAMES = NAMES[:8]
INIT = [sys.executable, "-m", "eeginfo.cli", "init", "--from", "data"]


def main(data: Path) -> None:
    edf_files()
    text_files()


def text_files() -> None:
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "data").mkdir()
        for subject, state in product(range(2 * SUBJECTS), ["open", "closed"]):
            x = rng.normal(0, 20, (SFREQ * SECONDS, len(TEXT_NAMES)))
            path = folder / "data" / f"s{subject:04}_{state}.csv"
            np.savetxt(path, x, "%.2f", ",", header=",".join(TEXT_NAMES), comments="")
        done = measured([*INIT, "--sfreq", str(SFREQ)], folder)
        assert "Found 5,000 recordings of 2,500 subjects" in done.output, done.output
        report(f"5,000 text files of {len(TEXT_NAMES)} channels", done)


def edf_files() -> None:
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_edf(
            folder / "model.edf", rng.normal(0, 20, (SFREQ * SECONDS, len(NAMES))), SFREQ, NAMES
        )
        header = (folder / "model.edf").read_bytes()[: 256 * (1 + len(NAMES))]
        for group, subject in product(["patients", "controls"], range(SUBJECTS)):
            subject_folder = folder / "data" / group / f"s{subject:04}"
            subject_folder.mkdir(parents=True)
            for state, run in product(["open", "closed"], [1, 2]):
                samples = rng.integers(-9000, 9000, SFREQ * SECONDS * len(NAMES), dtype="<i2")
                (subject_folder / f"{state}_run{run}.edf").write_bytes(header + samples.tobytes())
        done = measured(INIT, folder)
        assert "Found 10,000 recordings of 2,500 subjects" in done.output, done.output
        report("10,000 EDF files of 19 channels", done)
