"""`eeginfo init --from` on 10,000 EDF files."""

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


def main(data: Path) -> None:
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
        command = [sys.executable, "-m", "eeginfo.cli", "init", "--from", "data"]
        done = measured(command, folder)
        assert "Found 10,000 recordings of 2,500 subjects" in done[2], done[2]
        report("10,000 files of 19 channels", done)
