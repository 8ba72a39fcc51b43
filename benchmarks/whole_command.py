"""The contrast study on real data, beside the same analysis written with the peer libraries."""

import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import mne
import numpy as np
from scipy import signal, stats

from benchmarks import plain
from benchmarks.harness import duration, report, say, workflow
from eeginfo.simulate.cohort import CHANNELS
from eeginfo.tsv import read_tsv


def plain_recording(path: Path) -> dict[tuple[str, str], float]:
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


def main(data: Path) -> None:
    sheet = data / "eyes/recordings.tsv"
    with tempfile.TemporaryDirectory() as name:
        run = workflow(
            Path(name), {"contrast": {"recordings": str(sheet), "start": 2, "samples": 9000}}
        )
        ours = read_tsv(Path(name, "results/contrast/measures.tsv"))
    report("eeginfo, with every table and figure and the report", run)

    # The peers are spared the robust statistics, the tables and the figures.
    start, rows = time.perf_counter(), read_tsv(sheet)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        values = list(pool.map(plain_recording, [sheet.parent / row["path"] for row in rows]))
    for score in values[0]:
        differences = np.array(
            [a[score] - b[score] for a, b in zip(values[::2], values[1::2], strict=True)]
        )
        stats.bootstrap([differences], lambda d, axis: d.mean(axis) / d.std(axis, ddof=1))
        stats.wilcoxon(differences)
    seconds = time.perf_counter() - start

    by_key = {(row["subject"], row["condition"]): v for row, v in zip(rows, values, strict=True)}
    expected = [by_key[r["subject"], r["condition"]][r["variant"], r["measure"]] for r in ours]
    np.testing.assert_allclose([row["value"] for row in ours], expected, rtol=1e-6)
    say(f"The peers: {duration(seconds)}; {seconds / run[0]:.1f} times")
