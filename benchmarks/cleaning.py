"""Time the cleaning against MNE's ICA with autoreject, and its scaling up to a whole night."""

import tempfile
from functools import partial
from pathlib import Path

import autoreject
import edfio
import mne
import numpy as np

from benchmarks.harness import duration, report, say, timed_once, workflow
from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.cleaning.record import Cleanings
from eeginfo.recordings.cleaning_settings import CleaningSettings
from eeginfo.recordings.pooling import prepare_sources
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant

NIGHT_SFREQ, NIGHT_MINUTES = 256, 480


def clean_with_eeginfo(files: list[Path]) -> int:
    """Return the number of epochs that are kept."""
    sources = [Source("s", path.stem, str(path), 0) for path in files]
    preparation = Preparation(
        channels=None,
        samples=None,
        passband=[1, None],
        resample=None,
        variants={"v": Variant()},
        seconds=2,
        max_windows=ALL_WINDOWS,
        cleaning=CleaningSettings(),
        quality_checks=QualityChecks(epochs=True),
    )
    cleanings = Cleanings(cleaning for cleaning, _ in fit_cleanings(sources, preparation))
    files_read = prepare_sources(sources, preparation, cleanings, None)
    return sum(file.windows for file in files_read)


def clean_with_ica(files: list[Path]) -> int:
    """Return the number of epochs that are kept."""
    raw = mne.concatenate_raws([mne.io.read_raw(path, preload=True).crop(0, 60) for path in files])
    mne.datasets.eegbci.standardize(raw)
    raw.set_montage("colin27_1005").notch_filter(60).filter(1, None)
    ica = mne.preprocessing.ICA(20, method="picard", random_state=0).fit(raw)
    ica.apply(raw, exclude=ica.find_bads_eog(raw, ch_name=["Fp1", "Fp2"])[0])
    epochs = mne.make_fixed_length_epochs(raw, 2, preload=True)
    return len(autoreject.AutoReject(random_state=0, verbose=False).fit_transform(epochs))


def time_night(folder: Path, files: list[Path], minutes: int) -> float:
    """Time the workflow on one minute of 32 channels, repeated. Each half is a condition."""
    raw = mne.io.read_raw(files[0], preload=True).crop(0, 60, include_tmax=False)
    raw.pick(raw.ch_names[1::2]).resample(NIGHT_SFREQ)
    signals = [
        edfio.EdfSignal(np.tile(x, minutes), NIGHT_SFREQ, label=name, physical_dimension="uV")
        for name, x in zip(raw.ch_names, raw.get_data(units="uV"), strict=True)
    ]
    edfio.Edf(signals).write(folder / "night.edf")
    rows = f"s,eyes_open,night.edf,0\ns,eyes_closed,night.edf,{30 * minutes}\n"
    (folder / "sheet.csv").write_text(f"subject,condition,path,start\n{rows}")
    contrast = {
        "recordings": "sheet.csv",
        "channels": "all",
        "cleaning": {"mains": True, "bad_channels": "drop", "eyes": True, "reject": True},
        "seconds": 30,
        "epochs": "all",
        "variants": {"alpha_removed": False},
        "measures": ["lz1"],
        "outliers": {"measures": []},
    }
    config = {"results": f"r{minutes}", "contrast": contrast}
    run = workflow(folder, config, "--", f"r{minutes}/contrast/measures.tsv")
    report(f"{minutes} minutes of 32 channels, to measures.tsv", run)
    return run[0]


def main(data: Path) -> None:
    mne.set_log_level("error")
    files = [data / f"eyes/S001R0{run}.edf" for run in (1, 2)]
    kept, seconds = timed_once(partial(clean_with_eeginfo, files))
    peer_kept, peer_seconds = timed_once(partial(clean_with_ica, files))
    say(
        f"Two minutes of 64 channels: {duration(seconds)}, {kept} epochs kept; ICA and autoreject "
        f"{duration(peer_seconds)}, {peer_kept} kept; {peer_seconds / seconds:,.0f} times"
    )
    with tempfile.TemporaryDirectory() as name:
        short, long = (
            time_night(Path(name), files, n) for n in (NIGHT_MINUTES // 10, NIGHT_MINUTES)
        )
    say(f"Ten times the length takes {long / short:.1f} times as long")
