"""Time the review's pages against MNE's report, and measure their size and how fast they open."""

import json
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import edfio
import mne
import numpy as np
from tools.chromium import CHROMIUM

from benchmarks.harness import Run, duration, measured, say, timed_once
from eeginfo.report.review.files import INDEX, PAGES

SUBJECTS = 16
NIGHT_SFREQ, NIGHT_MINUTES = 256, 480
CONTRAST = {
    "recordings": "sheet.csv",
    "channels": "all",
    "cleaning": "auto",
    "epochs": "all",
    "passband": [1, 40],
    "on_bad_recording": "skip",
}


def time_review(folder: Path, **settings: Any) -> Run:
    """Run `eeginfo run review`, and return a second run on one core that only draws the pages."""
    (folder / "config.yaml").write_text(json.dumps({"contrast": CONTRAST | settings}))
    command = [sys.executable, "-m", "eeginfo.cli", "run", "review"]
    measured(command, folder)
    return measured([*command, "--cores=1", "--forcerun", "draw_review"], folder)


def describe(folder: Path) -> str:
    """Return the size of the largest page, and the time until Chromium has drawn it."""
    page = max((folder / "results" / PAGES).iterdir(), key=lambda file: file.stat().st_size)
    size = f"{page.stat().st_size / 1e6:.2f} MB"
    if not CHROMIUM:
        return size
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    with import_module("browser").chromium(folder) as tab:
        start = time.perf_counter()
        tab.open(folder / "results" / INDEX, suffix=f"#{page.stem}")
        tab.wait_until_shown("canvas")
        tab.picture()
        return f"{size}, which opens in {duration(time.perf_counter() - start)}"


def mne_report(file: Path, folder: Path) -> float:
    """Save MNE's report of a recording and its epochs, and return its size in MB."""
    raw = mne.io.read_raw(file, preload=True)
    mne.datasets.eegbci.standardize(raw)
    raw.set_montage("colin27_1005")
    report = mne.Report()
    report.add_raw(raw, "raw", psd=True)
    epochs = mne.make_fixed_length_epochs(raw.filter(1, 40), 5, preload=True)
    report.add_epochs(epochs, "epochs")
    report.save(folder / "mne.html", open_browser=False)
    return (folder / "mne.html").stat().st_size / 1e6


def time_minutes(folder: Path, data: Path) -> None:
    rows = [
        f"{number},{condition},{data}/eyes/S{number:03}R0{run}.edf"
        for number in range(1, SUBJECTS + 1)
        for run, condition in [(1, "eyes_open"), (2, "eyes_closed")]
    ]
    (folder / "sheet.csv").write_text("\n".join(["subject,condition,path", *rows]))
    run = time_review(folder, seconds=5)
    peer_mb, peer_seconds = timed_once(lambda: mne_report(data / "eyes/S001R01.edf", folder))
    seconds = run.seconds / len(rows)
    say(
        f"A minute of 64 channels: {duration(seconds)}, at most {describe(folder)}; mne.Report "
        f"{duration(peer_seconds)}, {peer_mb:.2f} MB; {peer_seconds / seconds:,.0f} times"
    )


def time_night(folder: Path, data: Path) -> None:
    """Time a night made of one minute of 32 channels, repeated. Each half is a condition."""
    raw = mne.io.read_raw(data / "eyes/S001R01.edf", preload=True).crop(0, 60, include_tmax=False)
    raw.pick(raw.ch_names[1::2]).resample(NIGHT_SFREQ)
    signals = [
        edfio.EdfSignal(np.tile(x, NIGHT_MINUTES), NIGHT_SFREQ, label=name, physical_dimension="uV")
        for name, x in zip(raw.ch_names, raw.get_data(units="uV"), strict=True)
    ]
    edfio.Edf(signals).write(folder / "night.edf")
    rows = f"s,eyes_open,night.edf,0\ns,eyes_closed,night.edf,{30 * NIGHT_MINUTES}\n"
    (folder / "sheet.csv").write_text(f"subject,condition,path,start\n{rows}")
    run = time_review(folder, seconds=5, resample=90, variants={"alpha_removed": False})
    say(
        f"{NIGHT_MINUTES} minutes of 32 channels: {duration(run.seconds)}, {describe(folder)}; "
        f"largest process {run.peak_mb:,.0f} MB"
    )


def main(data: Path) -> None:
    mne.set_log_level("error")
    for benchmark in (time_minutes, time_night):
        with tempfile.TemporaryDirectory() as name:
            benchmark(Path(name), data)
