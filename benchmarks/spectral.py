"""Spectral, scaling and ΦID measures on real EEG, on one thread."""

import warnings
from functools import partial
from importlib import import_module
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy import signal

from benchmarks.harness import compare, duration, say, segment, timed, timed_once
from eeginfo.arrays import Floats
from eeginfo.core.sharing import sharing
from eeginfo.gaussian.phiid import pair_terms
from eeginfo.series import aperiodic
from eeginfo.series.scaling import dfa, higuchi
from eeginfo.series.spectrum import welch

SFREQ, EPOCH = 160, 800
MEASURES = [
    "spectral_entropy",
    "delta_power",
    "theta_power",
    "alpha_power_channels",
    "beta_power",
    "gamma_power",
    "peak_frequency",
    "median_frequency",
    "edge_frequency",
    "dfa",
    "higuchi",
    "aperiodic_exponent",
    "phiid_redundancy",
    "phiid_synergy",
    "phi_r",
]


def main(data: Path) -> None:
    import antropy

    records = [segment(file, None, 9000) for file in sorted((data / "eyes").glob("*.edf"))]
    x, longer = records[0][:EPOCH], records[0][: 10 * EPOCH]
    for part in (x, longer):
        work = f"ΦID, all pairs of 64 x {len(part):,}"
        compare(work, partial(phiid, part), "syntropyx", partial(phiid_by_syntropy, part))
    # Ten records side by side stand in for a denser montage.
    wide = np.hstack([record[:EPOCH] for record in records[:10]])
    growth = timed(partial(phiid, wide))[1] / timed(partial(phiid, x))[1]
    say(f"ΦID, ten times the channels and 101 times the pairs: {growth:.0f} times as long")

    compare(
        "Welch's spectrum, 64 x 800",
        lambda: welch(x, SFREQ).power,
        "SciPy",
        lambda: signal.welch(x.T, SFREQ, nperseg=2 * SFREQ)[1],
    )
    rows = np.ascontiguousarray(x.T)
    for ours, peer in [(dfa, antropy.detrended_fluctuation), (higuchi, antropy.higuchi_fd)]:
        peer_by_channel = partial(np.apply_along_axis, peer, 1, rows)
        seconds = compare(
            f"{ours.__name__}, 64 x 800", partial(ours, x), "antropy", peer_by_channel, 1e-8
        )
        growth = timed(partial(ours, longer))[1] / seconds
        say(f"{ours.__name__}, ten times the samples: {growth:.1f} times as long")

    # Each record gives every eighth channel, and together they cover the scalp.
    sample = np.hstack([record[:, number % 8 :: 8] for number, record in enumerate(records)])
    compare_with_fooof("5 s", sample[2 * EPOCH : 3 * EPOCH])
    compare_with_fooof("56 s", sample)

    epochs = [record[2 * EPOCH : 3 * EPOCH] for record in records]
    seconds = timed(partial(all_measures, epochs))[1] / len(epochs)
    say(f"All {len(MEASURES)} measures, 64 x 800: {duration(seconds)} an epoch")


def all_measures(epochs: list[Floats]) -> None:
    for x in epochs:
        with sharing():
            for name in MEASURES:
                import_module(f"eeginfo.measures.{name}").compute(x, SFREQ)


def phiid(x: Floats) -> Floats:
    """Return pairs x 3: redundancy, synergy and Φ_R."""
    terms, upper = pair_terms(x), np.triu_indices(x.shape[1], 1)
    return np.column_stack([terms.redundancy[upper], terms.synergy[upper], terms.phi_r[upper]])


def phiid_by_syntropy(x: Floats) -> Floats:
    """Return the terms of `phiid` from the peer, which also gets one covariance for all pairs."""
    from syntropy.gaussian.decompositions import integrated_information_decomposition

    lagged, channels = np.hstack([x[:-1], x[1:]]).T, x.shape[1]
    covariance, values = np.cov(lagged), []
    either, both, first, second = ((0,), (1,)), ((0, 1),), ((0,),), ((1,),)
    for a, b in combinations(range(channels), 2):
        rows = [a, b, a + channels, b + channels]
        atoms = integrated_information_decomposition(
            (0, 1), (2, 3), lagged[rows], covariance[np.ix_(rows, rows)], "mmi"
        )
        synergetic = sum(value for atom, value in atoms.items() if both in atom)
        transferred = atoms[first, second] + atoms[second, first]
        values.append([atoms[either, either], atoms[both, both], synergetic + transferred])
    return np.array(values)


def compare_with_fooof(length: str, x: Floats) -> None:
    """Print both times and the exponents' differences: the fits may end in different minima."""
    with warnings.catch_warnings(record=True):  # it announces its successor
        from fooof import FOOOFGroup

    peer = FOOOFGroup(
        peak_width_limits=(2 * aperiodic.MIN_SD_HZ, 2 * aperiodic.MAX_SD_HZ),
        max_n_peaks=aperiodic.MAX_PEAKS,
        min_peak_height=aperiodic.MIN_HEIGHT,
        peak_threshold=aperiodic.MIN_HEIGHT_IN_SD,
        verbose=False,
    )
    ours = partial(aperiodic.aperiodic_exponent, x, SFREQ)
    ours()
    values, seconds = timed(ours)
    spectra = signal.welch(x.T, SFREQ, nperseg=2 * SFREQ)
    peer_seconds = timed_once(partial(peer.fit, *spectra, [2, 40]))[1]
    differences = np.abs(values - peer.get_params("aperiodic_params", "exponent"))
    median, high, largest = np.percentile(differences, [50, 95, 100])
    np.testing.assert_array_less([median, high], [1e-4, 0.02])
    say(
        f"Aperiodic exponent, {len(values)} channels of {length}: {duration(seconds)}; fooof "
        f"{duration(peer_seconds)}; {peer_seconds / seconds:,.0f} times. Differences: median "
        f"{median:.1g}, 95th percentile {high:.1g}, largest {largest:.2g}"
    )
