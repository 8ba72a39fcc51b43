"""The contrast study on real data, against the same analysis written with peer libraries."""

import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import mne
import numpy as np
import pandas as pd
from scipy import signal, stats

from benchmarks import plain
from benchmarks.harness import duration, report, say, timed_once, workflow
from eeginfo.publishing.tsv import read_table
from eeginfo.studies.contrast.simulation import CHANNELS


def plain_recording(path: Path) -> dict[tuple[str, str], float]:
    """Return one recording's values by variant and measure, using only peer libraries."""
    raw = mne.io.read_raw(path, verbose="error").rename_channels(lambda name: name.strip("."))
    x = raw.get_data(CHANNELS, units="uV").T
    x = x[: np.flatnonzero(x.any(axis=1))[-1] + 1]
    present = signal.sosfiltfilt(signal.butter(4, 1, "highpass", fs=160, output="sos"), x, axis=0)
    removed = signal.sosfiltfilt(
        signal.butter(4, [8, 13], "bandstop", fs=160, output="sos"), present, axis=0
    )
    variants = {"alpha_present": present, "alpha_removed": removed}
    return {
        (variant, name): value
        for variant, filtered in variants.items()
        for name, value in plain.all_measures(filtered[320:9320]).items()
    }


def whole_command(sheet: Path, label: str) -> tuple[float, pd.DataFrame]:
    """Run the study from scratch to the report, and return its seconds and measures.tsv."""
    config = {"contrast": {"recordings": str(sheet), "start": 2, "samples": 9000}}
    with tempfile.TemporaryDirectory() as name:
        run = workflow(Path(name), config)
        report(label, run)
        return run.seconds, read_table(Path(name, "results/contrast/measures.tsv"))


def with_peers(paths: list[Path]) -> list[dict[tuple[str, str], float]]:
    """Compute the measures and basic statistics, without robust statistics, tables or figures."""
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        values = list(pool.map(plain_recording, paths))
    for score in values[0]:
        differences = np.array(
            [a[score] - b[score] for a, b in zip(values[::2], values[1::2], strict=True)]
        )
        stats.bootstrap([differences], lambda d, axis: d.mean(axis) / d.std(axis, ddof=1))
        stats.wilcoxon(differences)
    return values


def main(data: Path) -> None:
    sheet = data / "eyes/recordings.tsv"
    rows = read_table(sheet)
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        first, _ = whole_command(sheet, "eeginfo, compiling as on its first use")
        before, ours = whole_command(sheet, "eeginfo, before the peers")
        paths = [sheet.parent / path for path in rows["path"]]
        values, seconds = timed_once(partial(with_peers, paths))
        after, _ = whole_command(sheet, "eeginfo, after the peers")

    by_key = dict(zip(zip(rows["subject"], rows["condition"], strict=True), values, strict=True))
    expected = [by_key[r.subject, r.condition][r.variant, r.measure] for r in ours.itertuples()]
    np.testing.assert_allclose(ours["value"], expected, rtol=1e-6)
    say(
        f"The peers: {duration(seconds)}; {seconds / max(before, after):.1f} times the slower of "
        f"the two, and {seconds / first:.1f} times the first use"
    )
