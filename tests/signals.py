"""Signals, as samples x channels, that the tests of the numerics share."""

import numpy as np
import pytest
from edfio import read_edf
from scipy import signal

from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.source import Preparation, Source, Variant
from support import SHARED, coloured_noise, needs_shared

EYES_CLOSED = SHARED / "data/eyes/S001R02.edf"
EPOCH_KINDS = ["noise", "ties", pytest.param("eeg", marks=needs_shared)]
SPECTRAL_EPOCH_KINDS = ["noise", pytest.param("eeg", marks=needs_shared)]


def var3(channels, samples=3000):
    """Return a VAR(3) process: a random mixture of independent AR(3) sources."""
    rng = np.random.default_rng(channels)
    noise = rng.standard_normal((samples, channels))
    sources = [signal.lfilter([1], np.poly(rng.uniform(0.3, 0.8, 3)), e) for e in noise.T]
    return np.transpose(sources) @ rng.standard_normal((channels, channels))


def example_epoch(kind):
    """Return coloured noise, that noise rounded to give ties, or 10 s of high-passed EEG."""
    if kind == "eeg":
        source = Source("s", "c", str(EYES_CLOSED), 0)
        preparation = Preparation(["Fz", "C3", "Pz", "Oz"], 1601, [1, None], None, {"v": Variant()})
        return prepare(source, preparation)[0][0].x
    noise = coloured_noise(1)
    return noise if kind == "noise" else np.round(noise / 4)


def spectral_epoch(kind):
    """Return coloured noise, or 5 s of unfiltered EEG at 160 Hz."""
    if kind == "noise":
        return coloured_noise(0)
    channels = read_edf(EYES_CLOSED).signals[::8]
    return np.column_stack([channel.data[320:1120] for channel in channels])
