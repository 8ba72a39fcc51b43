"""Time `eeginfo.compute` against each measure's fastest peer on real EEG, and compare values."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import antropy
import lzcomplexity
import mne_connectivity
import numba
import numpy as np
from scipy import signal

import eeginfo
from benchmarks.harness import compare, say, segment, timed
from eeginfo.arrays import Floats

SFREQ = 160
FRESH_PROCESS = """
import numba.core.event, numpy, eeginfo
with numba.core.event.install_recorder("numba:compile") as compiled:
    eeginfo.compute(numpy.random.rand(2000, 4), ["entropy", "scaling", "coupling", "wsmi"], 160)
print(len(compiled.buffer) // 2)
"""


def main(data: Path) -> None:
    numba.set_num_threads(1)
    file = data / "eyes/S001R01.edf"
    few, dense = segment(file)[None], segment(file, None).reshape(12, 800, 64)
    for name, (peer_name, peer) in PEERS.items():
        is_coupling = name in ("coherence", "dwpli", "envelope_correlation")
        for x in (dense.reshape(1, -1, 64) if is_coupling else few, dense):
            compare_with_peer(name, x, peer_name, peer)
    for x in (few[0], dense):
        for name in ("sample_entropy", "multiscale_entropy", "lz_surrogate", "dfa"):
            one, two = (timed(partial(eeginfo.compute, x, name, SFREQ, n_jobs=n)) for n in (1, 2))
            assert one[0].equals(two[0])
            say(f"{name} of {x.shape}, two threads: {one[1] / two[1]:.2f} times as fast")
    for _ in range(2):
        done = subprocess.run([sys.executable, "-c", FRESH_PROCESS], capture_output=True, text=True)
    say(f"Functions that a second process compiles: {done.stdout.strip()}")


def compare_with_peer(name: str, x: Floats, peer_name: str, peer: Callable[[Floats], Any]) -> None:
    # Converting the data to the peer's layout is not timed.
    rows = np.ascontiguousarray(x.swapaxes(1, 2))
    peer(rows[:1, :3])  # its compilation is not part of its time
    work = f"{name}, {' x '.join(map(str, rows.shape))}"
    compare(
        work,
        partial(eeginfo.compute, x, name, SFREQ),
        peer_name,
        partial(peer, rows),
        value_of=lambda table: table["value"][0],
    )


def mean_over_rows(measure: Callable[[Floats], float]) -> Callable[[Floats], float]:
    return lambda rows: float(np.mean([measure(row) for epoch in rows for row in epoch]))


def rust_lz(row: Floats) -> float:
    """Count phrases from lzcomplexity's boundaries, as its count omits an unfinished last one."""
    bits = ((row > np.median(row)).view(np.uint8) + ord("0")).tobytes()
    return (len(lzcomplexity.factorization(bits)[1]) - 1) * np.log2(len(row)) / len(row)


def mean_over_pairs(matrices: Floats) -> float:
    """Return the mean below the diagonal."""
    lower = np.tril_indices(matrices.shape[-1], -1)
    return float(matrices[..., lower[0], lower[1]].mean())


def wsmi(rows: Floats) -> float:
    """Pass one epoch at a time, since mne-connectivity would filter across their joins."""
    options = {"kernel": 3, "tau": 5, "sfreq": SFREQ, "verbose": "error"}
    results = [mne_connectivity.wsmi(epoch[None], **options).get_data("dense") for epoch in rows]
    return mean_over_pairs(np.array(results))


def spectral(method: str, rows: Floats) -> float:
    windows = np.concatenate(
        np.split(rows[..., : rows.shape[2] // 320 * 320], rows.shape[2] // 320, axis=2)
    )
    result = mne_connectivity.spectral_connectivity_epochs(
        windows,
        method=method,
        sfreq=SFREQ,
        mode="fourier",
        fmin=8,
        fmax=13,
        faverage=True,
        verbose="error",
    )
    return mean_over_pairs(result.get_data("dense")[..., 0])


def envelopes(rows: Floats) -> float:
    band = signal.sosfiltfilt(signal.butter(4, [8, 13], "bandpass", fs=SFREQ, output="sos"), rows)
    result = mne_connectivity.envelope_correlation(signal.hilbert(band), verbose="error")
    return mean_over_pairs(result.get_data("dense")[..., 0])


PEERS: dict[str, tuple[str, Callable[[Floats], Any]]] = {
    "sample_entropy": ("antropy", mean_over_rows(antropy.sample_entropy)),
    "lz_channels": ("lzcomplexity", mean_over_rows(rust_lz)),
    "permutation_entropy": (
        "antropy",
        lambda rows: antropy.perm_entropy(rows.reshape(-1, rows.shape[2]), normalize=True).mean(),
    ),
    "dfa": ("antropy", mean_over_rows(antropy.detrended_fluctuation)),
    "wsmi": ("mne-connectivity", wsmi),
    "coherence": ("mne-connectivity", partial(spectral, "coh")),
    "dwpli": ("mne-connectivity", partial(spectral, "wpli2_debiased")),
    "envelope_correlation": ("mne-connectivity", envelopes),
}
