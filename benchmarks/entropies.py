"""Per-channel LZ, the entropies and wSMI on real EEG, on one thread."""

import sys
import time
import warnings
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import antropy
import numpy as np

import eeginfo
from benchmarks.harness import compare, duration, measured, report, say, segment, timed
from eeginfo.arrays import Floats
from eeginfo.core.sharing import sharing
from eeginfo.errors import MeasureWarning
from eeginfo.measures import (
    ace,
    lz_channels,
    lzc,
    lzs,
    multiscale_entropy,
    permutation_entropy,
    sample_entropy,
    sce,
    wsmi,
)

SFREQ = 160
MEASURES = [
    lz_channels,
    lzs,
    lzc,
    ace,
    sce,
    permutation_entropy,
    sample_entropy,
    multiscale_entropy,
    wsmi,
]


def main(data: Path) -> None:
    files = sorted((data / "eyes").glob("*.edf"))
    x = segment(files[0])
    dense = segment(files[0], None)
    longer = np.vstack([segment(file) for file in files[:10]])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MeasureWarning)
        compare_with_peers(x)
        for measure in MEASURES:
            short, long = (timed(partial(measure.compute, y, SFREQ))[1] for y in (x, longer))
            say(f"{measure.LABEL}, ten times the samples: {long / short:.1f} times as long")
        time_all_measures(dense)
    with TemporaryDirectory() as folder:
        np.save(Path(folder) / "x.npy", longer.T.reshape(-1, 1)[:300_000])
        script = (
            "import numpy; from eeginfo.measures.sample_entropy import compute; "
            f"compute(numpy.load('x.npy'), {SFREQ})"
        )
        run = measured([sys.executable, "-c", script], Path(folder))
        report("Sample entropy of 300,000 samples, whole process", run)


def computed_value(x: Floats, name: str) -> float:
    return eeginfo.compute(x, name, SFREQ)["value"][0]


def compare_with_peers(x: Floats) -> None:
    rows = np.ascontiguousarray(x.T)
    ours = partial(computed_value, x, "multiscale_entropy")
    compare(
        "Multiscale entropy, 10 x 9,600",
        ours,
        "antropy",
        lambda: np.mean(list(map(antropy_multiscale, rows))),
    )
    neurokit_coalitions(x[:100], "amplitude")  # keeps the import out of the timing
    # The two draw different random references, so their values agree only roughly.
    for measure, method in [(ace, "amplitude"), (sce, "synchrony")]:
        ours = partial(computed_value, x, measure.LABEL.lower())
        theirs = partial(neurokit_coalitions, x, method)
        compare(f"{measure.LABEL}, 10 x 9,600", ours, "NeuroKit2", theirs, atol=0.003)


def time_all_measures(dense: Floats) -> None:
    epochs = np.split(dense, len(dense) // 800)
    start = time.process_time()
    for epoch in epochs:
        with sharing():
            for measure in MEASURES:
                measure.compute(epoch, SFREQ)
    seconds = (time.process_time() - start) / len(epochs)
    say(f"All nine, 64 x 800: {duration(seconds)}, or {duration(770 * seconds)} for 770 epochs")


def antropy_multiscale(row: Floats) -> float:
    blocks = [row[: len(row) - len(row) % scale].reshape(-1, scale) for scale in range(1, 11)]
    radius = 0.2 * row.std()
    return float(np.mean([antropy.sample_entropy(b.mean(1), tolerance=radius) for b in blocks]))


def neurokit_coalitions(x: Floats, method: str) -> float:
    from neurokit2 import entropy_coalition

    return entropy_coalition(x.T, method=method)[0]
