"""The default run of all three studies against release 2: its time, and whether tables differ."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import pandas as pd

from benchmarks.harness import Run, measured, report, say
from eeginfo.core import bundle
from eeginfo.publishing.tsv import read_table

RELEASE = "951c0bf"


def main(data: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["git", "clone", "--quiet", bundle.ROOT, folder / "old"], check=True)
        subprocess.run(["git", "checkout", "--quiet", RELEASE], cwd=folder / "old", check=True)
        seconds = {}
        with patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / "compiled")):
            for use in ("first use", "compiled"):
                for label, root in [("Release 2", folder / "old"), ("Today", bundle.ROOT)]:
                    run = _default_run(root, folder / label / use)
                    report(f"{label}, {use}", run)
                    seconds[label] = run.seconds
                say(f"{seconds['Today'] / seconds['Release 2']:.2f} times as long")
        _compare_tables(folder / "Release 2/compiled/results", folder / "Today/compiled/results")


def _default_run(checkout: Path, study: Path) -> Run:
    study.mkdir(parents=True)
    snakefile = f"--snakefile={checkout / 'Snakefile'}"
    return measured([sys.executable, "-m", "snakemake", snakefile, "--cores=2"], study)


def _compare_tables(old: Path, new: Path) -> None:
    tables = list(old.rglob("*.tsv"))
    for path in tables:
        before, after = read_table(path), read_table(new / path.relative_to(old))
        try:
            pd.testing.assert_frame_equal(after[before.columns], before, rtol=1e-9, atol=1e-12)
        except AssertionError as difference:
            say(f"{path.relative_to(old)} differs: {' '.join(str(difference).split())[:150]}")
    say(f"Compared {len(tables)} tables")
