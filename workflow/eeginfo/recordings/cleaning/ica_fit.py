"""Fit MNE's ICA to stretches of scalp EEG, and label its components with ICLabel."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib.util import find_spec
from typing import TYPE_CHECKING

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.cleaning.stretches import Stretch, bandpass, in_windows

if TYPE_CHECKING:
    import mne

# ICLabel was trained on this band, which a rate of `MAX_SFREQ` holds.
BAND_HZ = (1, 100)
MAX_SFREQ = 256
# In the order of ICLabel's output.
LABELS = ("brain", "muscle", "eye", "heart", "line noise", "channel noise", "other")
# A second is left out if its range is this many times the usual one. Blinks stay well below.
GROSS_FACTOR = 10
# An ICA of n components has n² weights, each of which needs this many samples.
SAMPLES_PER_WEIGHT = 20
MAX_ITERATIONS = 500
# A direction is empty below this share of the largest variance, where MNE calls an ICA unstable,
# or below this SD in steps of the file's rounding, which alone gives 0.29.
MIN_VARIANCE_SHARE, ROUNDING_SD = 1e-6, 0.36


@dataclass(frozen=True)
class Training:
    """What an ICA is fitted on: band-passed samples x channels in µV, in the recorded reference.

    `step` is the files' rounding in µV.
    """

    x: Floats
    sfreq: int
    step: float

    @property
    def seconds(self) -> float:
        return len(self.x) / self.sfreq

    @property
    def max_components(self) -> int:
        """The number of components that there are enough samples for."""
        return math.isqrt(len(self.x) // SAMPLES_PER_WEIGHT)

    def empty_directions(self, x: Floats) -> Floats:
        """Return the directions x channels in which x holds no more than rounding error."""
        variances, directions = np.linalg.eigh(np.cov(x.T))
        floor = max(MIN_VARIANCE_SHARE * variances[-1], (ROUNDING_SD * self.step) ** 2)
        return directions.T[variances <= floor]


def require_packages() -> None:
    """Raise an InputError unless the extra `ica` is installed."""
    if missing := [name for name in ("mne_icalabel", "onnxruntime") if not find_spec(name)]:
        cause = f"cleaning with `ica` needs {' and '.join(missing)}, which this Python lacks."
        fix = "Run `pip install 'eeginfo[ica]'`, or run the workflow with `--sdm conda`."
        raise InputError(Problem("ica_not_installed", cause, fix))


def training_data(stretches: Sequence[Stretch], judged: Sequence[int]) -> Training:
    """Join the stretches at one rate, without the seconds in which a `judged` column is gross."""
    from scipy.signal import resample_poly

    sfreq = min(MAX_SFREQ, *(int(stretch.sfreq) for stretch in stretches))
    seconds, steps = [], []
    # The result of infomax depends on the order of the samples, which must not follow the sheet's.
    for stretch in sorted(stretches, key=lambda stretch: stretch.x.tobytes()):
        ratio = Fraction(sfreq / stretch.sfreq).limit_denominator(1000)
        x = bandpass(stretch.x, stretch.sfreq, *BAND_HZ)
        x = resample_poly(x, ratio.numerator, ratio.denominator, padtype="symmetric")
        if len(x) >= sfreq:
            seconds += list(in_windows(x, sfreq))
        gaps = (np.diff(np.unique(stretch.x[:, column])) for column in judged)
        steps += [gap.min() for gap in gaps if gap.size]
    if not (seconds and steps):
        return Training(np.empty((0, stretches[0].x.shape[1])), sfreq, 0)
    ranges = np.array([np.ptp(average_referenced(x[:, judged]), axis=0).max() for x in seconds])
    x = np.concatenate(np.array(seconds)[ranges <= GROSS_FACTOR * np.median(ranges)])
    return Training(x - x.mean(axis=0), sfreq, float(np.median(steps)))


def average_referenced(x: Floats) -> Floats:
    return x - x.mean(axis=1, keepdims=True)


def as_raw(x: Floats, sfreq: float, positions: Floats) -> mne.io.RawArray:
    """Return samples x channels in µV as average-referenced EEG at these head coordinates."""
    import mne

    info = mne.create_info(x.shape[1], sfreq, "eeg")
    raw = mne.io.RawArray(x.T * 1e-6, info, verbose="error")
    sites = dict(zip(raw.ch_names, positions, strict=True))
    raw.set_montage(mne.channels.make_dig_montage(sites, coord_frame="head"), verbose="error")
    return raw.set_eeg_reference("average", verbose="error")


def fit_ica(raw: mne.io.BaseRaw, components: int, seed: int) -> mne.preprocessing.ICA:
    import mne

    ica = mne.preprocessing.ICA(
        components,
        method="infomax",
        fit_params={"extended": True},
        max_iter=MAX_ITERATIONS,
        rng=random_stream(seed, "ica"),
        verbose="error",
    )
    return ica.fit(raw, verbose="error")


def unmixing_weights(ica: mne.preprocessing.ICA) -> Floats:
    """Return components x channels, which give the sources from µV in any common reference."""
    weights = ica.unmixing_matrix_ @ ica.pca_components_[: ica.n_components_]
    return average_referenced(weights / ica.pre_whitener_.T * 1e-6)


def label_probabilities(raw: mne.io.BaseRaw, ica: mne.preprocessing.ICA) -> Floats:
    """Return ICLabel's probabilities, as components x `LABELS`."""
    # onnxruntime would take every core, whatever the job was given, and report on its use.
    os.environ.setdefault("ORT_INTRA_OP_NUM_THREADS", "1")
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import mne
    from mne_icalabel.iclabel import iclabel_label_components

    # It warns of the band, since MNE did not filter these data. The step warns where that is due.
    with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        return iclabel_label_components(raw, ica, inplace=False, backend="onnx")
