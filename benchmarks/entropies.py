"""Per-channel LZ, the entropies and wSMI on real EEG, on one thread."""

import sys
import time
import warnings
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import antropy
import numpy as np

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
    x, dense = segment(files[0]), segment(files[0], None)
    longer = np.vstack([segment(file) for file in files[:10]])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MeasureWarning)
        beside_peers(x, dense)
        for measure in MEASURES:
            short, long = (timed(partial(measure.compute, y, SFREQ))[1] for y in (x, longer))
            say(f"{measure.LABEL}, ten times the samples: {long / short:.1f} times as long")
        all_together(dense)
    with TemporaryDirectory() as folder:
        np.save(Path(folder) / "x.npy", longer.T.reshape(-1, 1)[:300_000])
        script = (
            "import numpy; from eeginfo.measures.sample_entropy import compute; "
            f"compute(numpy.load('x.npy'), {SFREQ})"
        )
        run = measured([sys.executable, "-c", script], Path(folder))
        report("Sample entropy of 300,000 samples, whole process", run)


def beside_peers(x: Floats, dense: Floats) -> None:
    # Each peer gets the data laid out as it likes them, outside its time.
    rows = np.ascontiguousarray(x.T)
    for measure, peer in [
        (sample_entropy, lambda: [antropy.sample_entropy(row) for row in rows]),
        (multiscale_entropy, lambda: [antropy_multiscale(row) for row in rows]),
        (permutation_entropy, lambda: antropy.perm_entropy(rows, normalize=True)),
        (lz_channels, lambda: [antropy_lz(row) for row in rows]),
    ]:
        ours = partial(measure.compute, x, SFREQ)
        compare(f"{measure.LABEL}, 10 x 9,600", ours, "antropy", peer, atol=1e-12)
    mne_wsmi(dense[:100])  # its import and compilation are not part of its time
    for epoch in (dense[:800], dense):
        ours, work = partial(wsmi.compute, epoch, SFREQ), f"wSMI, 64 x {len(epoch):,}"
        compare(work, ours, "mne-connectivity", partial(mne_wsmi, epoch), atol=1e-12)
    neurokit_coalitions(x[:100], "amplitude")
    # The two draw different random references, so their values agree only roughly.
    for measure, method in [(ace, "amplitude"), (sce, "synchrony")]:
        ours, theirs = partial(measure.compute, x, SFREQ), partial(neurokit_coalitions, x, method)
        compare(f"{measure.LABEL}, 10 x 9,600", ours, "NeuroKit2", theirs, atol=0.003)


def all_together(dense: Floats) -> None:
    epochs = np.split(dense, len(dense) // 800)
    start = time.process_time()
    for epoch in epochs:
        with sharing():
            for measure in MEASURES:
                measure.compute(epoch, SFREQ)
    seconds = (time.process_time() - start) / len(epochs)
    say(f"All nine, 64 x 800: {duration(seconds)}, or {duration(770 * seconds)} for 770 epochs")


def antropy_lz(row: Floats) -> float:
    return antropy.lziv_complexity(row > np.median(row), normalize=True)


def antropy_multiscale(row: Floats) -> float:
    blocks = [row[: len(row) - len(row) % scale].reshape(-1, scale) for scale in range(1, 11)]
    radius = 0.2 * row.std()
    return float(np.mean([antropy.sample_entropy(b.mean(1), tolerance=radius) for b in blocks]))


def mne_wsmi(x: Floats) -> Floats:
    import numba
    from mne_connectivity import wsmi as peer

    numba.set_num_threads(1)
    result = peer(x.T[None], kernel=3, tau=5, sfreq=SFREQ, verbose="error")
    lower = np.tril(result.get_data("dense")[0], -1)
    return (lower + lower.T).sum(axis=1) / (len(lower) - 1)


def neurokit_coalitions(x: Floats, method: str) -> float:
    from neurokit2 import entropy_coalition

    return entropy_coalition(x.T, method=method)[0]
