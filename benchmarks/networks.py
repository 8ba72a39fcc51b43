"""Time the neural gas against dyconnmap's, and the networks study at the paper's size."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy import signal
from scipy.spatial.distance import cdist

from benchmarks.harness import duration, report, say, segment, timed, workflow
from eeginfo.arrays import Floats, standardise
from eeginfo.recordings.epoching import filters
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.networks.embedding import embed
from eeginfo.studies.networks.neural_gas import fit_codebook, smallest_codebook

SIZE, STEPS, SEEDS = 20, 3000, 10
SUBJECTS, SENSORS, SFREQ, SECONDS = 132, 248, 256, 60


def with_dyconnmap(vectors: Floats, seed: int) -> float:
    """Return the distortion of dyconnmap's prototypes, defined as in `Codebook`."""
    from dyconnmap.cluster import NeuralGas

    gas = NeuralGas(SIZE, STEPS, rng=np.random.RandomState(seed)).fit(vectors.T.copy())
    return float(
        cdist(vectors.T, gas.protos, "sqeuclidean").min(axis=1).mean() / vectors.var(axis=1).sum()
    )


def with_eeginfo(vectors: Floats, seed: int) -> float:
    return fit_codebook(vectors, SIZE, np.random.default_rng(seed), STEPS).distortion


def pair_vectors(x: Floats, sfreq: float) -> Floats:
    """Return the pooled delay vectors of the first two channels, at 8 to 10 Hz."""
    band = standardise(filters.apply(x[:, :2], filters.band_pass([8, 10], sfreq)))
    return np.hstack([embed(channel, 3, 1) for channel in band.T])


def sensor_noise(rng: np.random.Generator) -> Floats:
    sources = signal.lfilter([1], [1, -0.9], rng.normal(size=(SFREQ * SECONDS, SENSORS)), axis=0)
    return 5 * (sources + np.roll(sources, (4, 1), axis=(0, 1)))


def main(data: Path) -> None:
    vectors = pair_vectors(segment(data / "schizophrenia/control01.edf", None, 7680), 128)
    with_eeginfo(vectors, 0)  # compiles
    our_seconds, peer_seconds = (
        timed(partial(fit, vectors, 0))[1] for fit in (with_eeginfo, with_dyconnmap)
    )
    our_distortion, peer_distortion = (
        np.mean([fit(vectors, seed) for seed in range(SEEDS)])
        for fit in (with_eeginfo, with_dyconnmap)
    )
    say(
        f"Neural gas, {SIZE} prototypes, {STEPS} steps: {duration(our_seconds)}; dyconnmap "
        f"{duration(peer_seconds)}; {peer_seconds / our_seconds:.0f} times; "
        f"mean distortion {our_distortion:.4f} against {peer_distortion:.4f}"
    )
    sheet = str(data / "schizophrenia/recordings.tsv")
    for method, work in {
        "pli": "PLI with classification",
        "smi": "Symbolic graphs and their distances",
    }.items():
        with tempfile.TemporaryDirectory() as name:
            targets = [] if method == "pli" else ["results/networks/separation.tsv"]
            config = {"networks": {"recordings": sheet, "methods": [method]}}
            report(f"{work}, 84 subjects", workflow(Path(name), config, *targets))

    rng = np.random.default_rng(0)
    pair = pair_vectors(sensor_noise(rng), SFREQ)
    seconds = timed(partial(smallest_codebook, pair, 0.05, 128, 1))[1]
    say(f"One symbolic pair of {SECONDS} s at {SFREQ} Hz: {duration(seconds)}")
    with tempfile.TemporaryDirectory() as name:
        folder, rows = Path(name), ["subject,group,path"]
        for subject in range(SUBJECTS):
            write_edf(
                folder / f"{subject}.edf",
                sensor_noise(rng),
                SFREQ,
                [f"A{n}" for n in range(SENSORS)],
            )
            rows.append(f"{subject},{subject % 4},{subject}.edf")
        (folder / "sheet.csv").write_text("\n".join(rows))
        config = {"networks": {"recordings": "sheet.csv", "methods": ["pli"]}}
        run = workflow(folder, config, "results/networks/pli/alpha1/graphs.npz")
        report(f"PLI, OMST and distances, {SUBJECTS} subjects of {SENSORS} sensors", run)
