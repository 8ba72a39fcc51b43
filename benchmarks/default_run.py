"""The default run of all three studies, beside release 2's, and whether their tables are equal."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import pandas as pd

from benchmarks.harness import measured, report, say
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
                    (study := folder / label / use).mkdir(parents=True)
                    command = [
                        sys.executable,
                        "-m",
                        "snakemake",
                        f"--snakefile={root / 'Snakefile'}",
                    ]
                    report(f"{label}, {use}", run := measured([*command, "--cores=2"], study))
                    seconds[label] = run[0]
                say(f"{seconds['Today'] / seconds['Release 2']:.2f} times as long")
        _compare(*(folder / label / "compiled/results" for label in seconds))


def _compare(old: Path, new: Path) -> None:
    tables = list(old.rglob("*.tsv"))
    for path in tables:
        before, after = read_table(path), read_table(new / path.relative_to(old))
        try:
            pd.testing.assert_frame_equal(after[before.columns], before, rtol=1e-9, atol=1e-12)
        except AssertionError as difference:
            say(f"{path.relative_to(old)} differs: {' '.join(str(difference).split())[:150]}")
    say(f"Compared {len(tables)} tables")
