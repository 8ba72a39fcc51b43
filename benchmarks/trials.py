"""PCI-ST against a plain NumPy version, and a study of trials from its files to the report."""

import importlib
import sys
import tempfile
from pathlib import Path

import edfio
import mne
import numpy as np
from scipy.io import loadmat
from scipy.signal import lfilter

import eeginfo
from benchmarks.harness import compare, report, say, workflow
from eeginfo.core import bundle

SFREQ, SUBJECTS, TRIALS = 250, 30, 300
MEASURES = [
    "pci_st",
    "lz_channels",
    "lzs",
    "permutation_entropy",
    "sample_entropy",
    "multiscale_entropy",
]


def main(data: Path) -> None:
    sys.path.append(str(bundle.ROOT / "tests"))
    reference = importlib.import_module("reference")
    stored = loadmat(data / "tms/sample_tms.mat")
    x, times = stored["evoked"], stored["times"].ravel()
    evoked = mne.EvokedArray(1e-6 * x, mne.create_info(len(x), 1000, "eeg"), times[0] / 1000)
    response, baseline = (
        x.T[(low <= times) & (times < high)] for low, high in [(0, 300), (-400, -50)]
    )
    compare(
        "PCI-ST of the TMS average",
        lambda: eeginfo.compute(evoked, "pci_st", trials={"subtract_baseline": False})["value"][0],
        "plain NumPy",
        lambda: reference.pci_st(response, baseline),
    )
    study(SUBJECTS, TRIALS)
    few, many = study(2, TRIALS), study(2, 10 * TRIALS)
    say(f"Ten times the trials take {many / few:.1f} times as long")


def study(subjects: int, trials: int) -> float:
    """Simulate and run a study with this many trials per subject, and return its seconds."""
    names = mne.channels.make_standard_montage("biosemi64").ch_names
    rng, rows = np.random.default_rng(0), ["subject,condition,path,annotation"]
    markers = [edfio.EdfAnnotation(2 + n, None, "ab"[n % 2]) for n in range(trials)]
    with tempfile.TemporaryDirectory() as name:
        for subject in range(subjects):
            signals = [
                edfio.EdfSignal(
                    lfilter([5], [1, -0.9], rng.normal(size=SFREQ * (trials + 4))),
                    SFREQ,
                    label=label,
                    physical_dimension="uV",
                )
                for label in names
            ]
            edfio.Edf(signals, annotations=markers).write(Path(name, f"s{subject}.edf"))
            rows += [f"s{subject},{code},s{subject}.edf,{code}" for code in "ab"]
        Path(name, "sheet.csv").write_text("\n".join(rows))
        contrast = {
            "recordings": "sheet.csv",
            "conditions": ["a", "b"],
            "channels": "all",
            "trials": {},
            "measures": MEASURES,
            "outliers": {"measures": []},
        }
        run = workflow(Path(name), {"contrast": contrast})
    report(f"{subjects} subjects, 64 channels at {SFREQ} Hz, {trials:,} trials each", run)
    return run.seconds
