"""Compare ICA with the project's own steps, on real recordings with planted artefacts."""

import sys
import time
from pathlib import Path

import mne
import numpy as np

from benchmarks.harness import say
from eeginfo import compute, prepare

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import artefacts  # type: ignore[import-not-found]

CORE = ["F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2"]
SUBJECTS, SECONDS = 4, 60
CLEANINGS = {"none": None, "auto": "auto", "auto + ica": {"auto": True, "ica": True}}


def complexity(raw: mne.io.BaseRaw, cleaning: object) -> tuple[float, float]:
    """Return the core's C_N, and the processor's seconds for preparing the epochs."""
    start = time.process_time()
    epochs = prepare(
        raw, channels=CORE, cleaning=cleaning, passband=[1, 40], seconds=5, epochs="all"
    )
    seconds = time.process_time() - start
    return float(compute(epochs, ["c_n"])["value"].mean()), seconds


def main(data: Path) -> None:
    mne.set_log_level("error")
    # With closed eyes there are no blinks, so the recording itself is the truth.
    files = sorted((data / "eyes").glob("*R02.edf"))[:SUBJECTS]
    for channels in (artefacts.CAP, None):
        results: dict[str, list[tuple[float, float]]] = {name: [] for name in CLEANINGS}
        for seed, file in enumerate(files):
            raw = mne.io.read_raw(file, preload=True).crop(0, SECONDS, include_tmax=False)
            mne.datasets.eegbci.standardize(raw)
            raw.pick(channels)
            truth, _ = complexity(raw, None)
            shape = raw.ch_names, raw.n_times, round(raw.info["sfreq"]), np.random.default_rng(seed)
            planted = artefacts.blinks(*shape) + artefacts.muscle(*shape)
            dirty = mne.io.RawArray(raw.get_data() + planted.T * 1e-6, raw.info)
            for name, cleaning in CLEANINGS.items():
                value, seconds = complexity(dirty, cleaning)
                results[name].append((value / truth - 1, seconds))
        for name, rows in results.items():
            errors = ", ".join(f"{error:+.0%}" for error, _ in rows)
            seconds = np.median([seconds for _, seconds in rows])
            say(f"{len(raw.ch_names)} channels, {name}: C_N is off by {errors}; {seconds:.1f} s")
