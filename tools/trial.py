"""One small run of every study, check and design, to compare two ways of running it."""

import json
import subprocess
import sys
from itertools import product
from pathlib import Path

import mne
import numpy as np

from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.contrast.simulation import CHANNELS

EEGINFO = Path(sys.executable).with_name("eeginfo")
# It prints its Python's prefix to the log, which tells the environment that it ran in.
OWN_MEASURE = """
import sys

CONDA_ENV = "own.yaml"
PER_CHANNEL = True


def compute(x, sfreq):
    print("in", sys.prefix)
    return x.std(axis=0)
"""
FIXED_CHOICES = [
    "resample",
    "length",
    "position",
    "reference",
    "normal_transform",
    "cleaning",
    "orders",
]
CONTRAST = {
    "groups": ["odd", "even"],
    "covariates": ["age"],
    "scores": ["age"],
    "channels": list(CHANNELS[:6]),
    "measures": ["lz1", "psi_bic", "sample_entropy", "aperiodic_exponent", "own"],
    "regions": {"middle": ["Fz", "Cz"]},
    "variants": {"alpha_removed": False},
    "cleaning": "auto",
    "resample": 128,
    "seconds": 4,
    "epochs": 2,
    "time_course": {"seconds": 4},
    "outliers": {"measures": ["lz1"]},
    "max_order": 8,
    "resamples": 400,
    "checks": ["sensitivity", "surrogates", "reliability", "coverage"],
    "sensitivity": {choice: [] for choice in FIXED_CHOICES},
    "surrogate_repeats": 1,
    "coverage": {"sizes": [12], "simulations": 10},
}
OTHER_SETTINGS = {
    "shard_size": 100,
    "triplets": {
        "recordings": "simulated",
        "bands": ["broadband"],
        "surrogates": 2000,
        "fixed": ["resected"],
    },
    "networks": {
        "recordings": "simulated",
        "groups": ["left", "right"],
        "runs": 1,
        "max_features": 4,
    },
}


def write_study(folder: Path, measure_env: str) -> Path:
    """Write a study with groups and a user's measure, and return its config file.

    `measure_env` is the text of that measure's conda file.
    """
    (folder / "measures").mkdir(parents=True)
    (folder / "measures/own.py").write_text(OWN_MEASURE)
    (folder / "measures/own.yaml").write_text(measure_env)
    sheet = folder / "results/simulated/contrast/recordings.tsv"
    simulate = ["--config", "contrast.recordings=simulated", "simulation.subjects=8"]
    target = "results/contrast/recordings.tsv"
    subprocess.run([EEGINFO, "run", "--quiet=all", target, *simulate], cwd=folder, check=True)
    rows = read_table(sheet)
    numbers = rows.groupby("subject").ngroup()
    rows = rows.assign(group=(numbers % 2).map({0: "even", 1: "odd"}), age=20 + numbers**2)
    write_table(sheet.with_name("groups.tsv"), rows)
    paths = {
        "recordings": str(sheet.with_name("groups.tsv")),
        "measure_dirs": [str(folder / "measures")],
    }
    (folder / "trial.yaml").write_text(json.dumps(OTHER_SETTINGS | {"contrast": CONTRAST | paths}))
    return folder / "trial.yaml"


def write_ica_study(folder: Path) -> Path:
    """Write two subjects with just enough data for an ICA, and return the config file."""
    names = ["Fp1", "Fp2", "F3", "Fz", "F4", "C3", "Cz", "C4", "P3", "P4", "O1", "O2"]
    rng, rows = np.random.default_rng(0), ["subject\tcondition\tpath"]
    folder.mkdir(parents=True)
    for subject, condition in product("ab", ["eyes_open", "eyes_closed"]):
        x = (np.eye(len(names)) + 0.2) @ rng.laplace(scale=1e-5, size=(len(names), 20 * 128))
        file = f"{subject}_{condition}_raw.fif"
        raw = mne.io.RawArray(x, mne.create_info(names, 128, "eeg"), verbose="error")
        raw.save(folder / file, verbose="error")
        rows.append(f"{subject}\t{condition}\t{file}")
    (folder / "sheet.tsv").write_text("\n".join(rows) + "\n")
    contrast = {
        "recordings": str(folder / "sheet.tsv"),
        "channels": "all",
        "cleaning": {"ica": True},
    }
    (folder / "trial.yaml").write_text(json.dumps({"contrast": contrast}))
    return folder / "trial.yaml"


def run_study(config: Path, folder: Path, *options: str) -> dict[Path, bytes]:
    """Run a study in a folder, and return the content of every published file."""
    folder.mkdir(exist_ok=True)
    subprocess.run([EEGINFO, "run", f"--configfile={config}", *options], cwd=folder, check=True)
    results = folder / "results"
    files = (path.relative_to(results) for path in results.rglob("*.*"))
    published = (path for path in files if path.parts[0] not in ("logs", "work"))
    return {path: (results / path).read_bytes() for path in published}


def exit_unless_equal(first: dict[Path, bytes], second: dict[Path, bytes]) -> None:
    different = [str(path) for path in {*first, *second} if first.get(path) != second.get(path)]
    if different:
        sys.exit(f"These files differ: {', '.join(sorted(different))}")
