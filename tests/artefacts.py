"""Simulated EEG, artefacts to add to it, and a one-subject study that runs in memory."""

import mne
import numpy as np
from scipy import signal

from eeginfo.recordings.cleaning.fitting import fit_cleanings
from eeginfo.recordings.cleaning.record import Cleanings
from eeginfo.recordings.cleaning_settings import CleaningSettings
from eeginfo.recordings.pooling import prepare_sources
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant

CAP = [
    "Fp1",
    "Fp2",
    "F7",
    "F3",
    "Fz",
    "F4",
    "F8",
    "T7",
    "C3",
    "Cz",
    "C4",
    "T8",
    "P7",
    "P3",
    "Pz",
    "P4",
    "P8",
    "O1",
    "O2",
]
MONTAGE = mne.channels.make_standard_montage("spherical_1005").get_positions()["ch_pos"]


def field(names, centre, width):
    """Return a scalp pattern that decays with the distance from `centre`, on a unit sphere."""
    sites = {name.lower(): place / np.linalg.norm(place) for name, place in MONTAGE.items()}
    places = np.array([sites[name.strip(".").lower()] for name in names])
    weights = np.exp(-np.linalg.norm(places - centre, axis=1) / width)
    return weights / weights.max()


def blinks(names, samples, sfreq, rng, per_minute=18, microvolts=200):
    course = np.zeros(samples)
    for first in rng.integers(0, samples - sfreq, round(per_minute * samples / sfreq / 60)):
        shape = np.hanning(round(rng.uniform(0.25, 0.45) * sfreq))
        course[first : first + len(shape)] += shape * microvolts * rng.uniform(0.7, 1.3)
    return np.outer(course, field(names, [0, 1, -0.1], 0.55))


def mains(names, samples, sfreq, rng, hz=50, microvolts=25):
    phases = 2 * np.pi * hz * np.arange(samples)[:, None] / sfreq + rng.normal(0, 0.3, len(names))
    return microvolts * rng.uniform(0.5, 1.5, len(names)) * np.sin(phases)


def muscle(names, samples, sfreq, rng, bursts=4, microvolts=80):
    x = np.zeros((samples, len(names)))
    high = signal.butter(4, 20, "highpass", fs=sfreq, output="sos")
    for first in rng.integers(0, samples - sfreq, bursts):
        noise = signal.sosfilt(high, rng.standard_normal((sfreq, len(names))), axis=0)
        x[first : first + sfreq] += (
            microvolts * noise * field(names, [rng.choice([-1, 1]), 0, 0], 1)
        )
    return x


def brain(rng, seconds=60, sfreq=200, names=CAP):
    """Simulate 40 AR(1) sources all over the scalp, plus white noise at each electrode."""
    centres = rng.standard_normal((40, 3))
    centres[:, 2] = np.abs(centres[:, 2])
    mixing = [field(names, centre / np.linalg.norm(centre), 0.6) for centre in centres]
    sources = signal.lfilter([1], [1, -0.9], rng.standard_normal((seconds * sfreq, 40)), axis=0)
    return 2 * sources @ mixing + rng.standard_normal((seconds * sfreq, len(names)))


def save(path, x, names=CAP, sfreq=200, bads=(), annotations=()):
    raw = mne.io.RawArray(x.T / 1e6, mne.create_info(list(names), sfreq, "eeg"), verbose="error")
    raw.info["bads"] = list(bads)
    for annotation in annotations:
        raw.annotations.append(*annotation)
    raw.save(path, fmt="double", overwrite=True, verbose="error")
    return str(path)


class Study:
    """Cleans and epochs one subject. `files` maps each condition to a path or a list of sources.

    `add` and `resolve_pending` make it the writer that collects the segments.
    """

    def __init__(self, files, cleaning="auto", **changes):
        defaults = {
            "channels": None,
            "samples": None,
            "seconds": 5,
            "max_windows": ALL_WINDOWS,
            "passband": [1, None],
            "resample": None,
            "variants": {"v": Variant()},
            "cleaning": cleaning
            if isinstance(cleaning, CleaningSettings)
            else CleaningSettings.of(cleaning),
            "quality_checks": QualityChecks(rank=True, artefacts=True, epochs=True),
        }
        preparation = Preparation(**defaults | changes)
        sources = []
        for condition, file in files.items():
            sources += file if isinstance(file, list) else [Source("s", condition, str(file), 0)]
        cleanings = Cleanings(c for c, _ in fit_cleanings(sources, preparation.for_cleaning()))
        self.cleaning = cleanings.of(sources[0])
        self.segments, self._pending = [], []
        self.reports = list(prepare_sources(sources, preparation, cleanings, self))

    def add(self, segment):
        self._pending.append(segment)

    def discard(self, keys):
        assert not keys

    def resolve_pending(self, keep):
        if keep:
            self.segments += self._pending
        self._pending = []

    def epochs(self, condition):
        return np.array([s.x for s in self.segments if s.condition == condition])
