"""Every measure of channels and pairs on 64 channels, from raw recordings to the report."""

import tempfile
from pathlib import Path

from benchmarks.harness import report, workflow


def main(data: Path) -> None:
    contrast = {
        "recordings": str(data / "eyes/recordings.tsv"),
        "channels": "all",
        "cleaning": "auto",
        "seconds": 5,
        "epochs": "all",
        "measures": ["entropy", "spectral", "scaling", "pairs"],
        "outliers": {"measures": []},
    }
    with tempfile.TemporaryDirectory() as name:
        report("24 measures, 16 subjects, cleaned", workflow(Path(name), {"contrast": contrast}))
