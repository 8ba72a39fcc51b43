"""The triplets study of one patient, from the recording to the report."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import report, workflow

WINDOWS = 29
# The number of electrodes, and the width of their grid.
GRIDS = {20: 5, 128: 16}


def write_patient(folder: Path, electrodes: int) -> dict[str, Any]:
    """Write a simulated recording and its sheets, and return the config that uses them."""
    x = np.random.default_rng(0).normal(size=(2000 * WINDOWS, electrodes + 1))
    np.save(folder / "x.npy", 50 * (x[:, 1:] + 0.5 * x[:, :1]))
    (folder / "files.csv").write_text("subject,path,sfreq\np,x.npy,200")
    width = GRIDS[electrodes]
    places = (f"p,{n + 1},{n // width},{n % width}\n" for n in range(electrodes))
    (folder / "grid.csv").write_text("subject,channel,row,column\n" + "".join(places))
    return {"triplets": {"recordings": "files.csv", "electrodes": "grid.csv"}}


def main(data: Path) -> None:
    for electrodes in GRIDS:
        with tempfile.TemporaryDirectory() as name:
            report(
                f"{electrodes} electrodes, {WINDOWS} windows, 6 bands, both estimators",
                workflow(Path(name), write_patient(Path(name), electrodes)),
            )
