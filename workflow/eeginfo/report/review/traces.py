"""Reduce samples to the traces, amplitudes and spectra of a page, within a bounded size."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.epoching.cutter import BLOCK_VALUES
from eeginfo.report.review.data import Epoch, Spectra
from eeginfo.report.review.packing import Packed, pack
from eeginfo.report.review.signals import Signals
from eeginfo.series.welch import power_spectra

# A trace has this many points a second, or more if there are few channels.
MIN_RATE = 256
POINTS_PER_SECOND = 64 * MIN_RATE
# A trace is rounded to this share of its usual change from one point to the next, or if it is
# smooth, of its standard deviation. A point then takes about five bits.
STEP_OF_CHANGE, STEP_OF_SD = 1 / 6, 1 / 40
# An amplitude is rounded to this share of the median one.
STEP_OF_AMPLITUDE = 1 / 50
STEP_DB = 0.1
MAX_SPECTRUM_HZ = 500
MAX_BINS, MIN_BIN_SECONDS = 1000, 0.25


def full_rate(sfreq: float, channels: int) -> float:
    """Return the points a second that a trace of this many channels has, where there is room."""
    return min(sfreq, max(MIN_RATE, POINTS_PER_SECOND / channels))


def envelope(x: Floats, points: int) -> Floats:
    """Return at most `points` rows of x: the extremes of each short run, in their order.

    Unlike decimation, this neither hides a spike nor turns a fast rhythm into a slow wave.
    """
    if len(x) <= points:
        return x
    runs = max(1, points // 2)
    edges = np.arange(runs + 1) * len(x) // runs
    # Runs differ in length by one at most, and a shorter one repeats its last sample.
    rows = np.minimum(edges[:-1, None] + np.arange(math.ceil(len(x) / runs)), edges[1:, None] - 1)
    values = x[rows]
    order = np.sort(np.stack([values.argmin(axis=1), values.argmax(axis=1)], axis=1), axis=1)
    return np.take_along_axis(values, order, axis=1).reshape(2 * runs, -1)


def pack_traces(x: Floats, points: int) -> Packed:
    """Return samples x channels, less their mean, as channels x at most `points`."""
    x = envelope(x, points)
    is_known = np.isfinite(x)
    x = x - np.where(is_known, x, 0).sum(axis=0) / np.maximum(is_known.sum(axis=0), 1)
    change = _usual(np.sqrt(np.mean(np.diff(x, axis=0) ** 2, axis=0))) if len(x) > 1 else 0
    step = max(STEP_OF_CHANGE * change, STEP_OF_SD * _usual(x.std(axis=0)))
    return pack(x.T, _rounded(step or STEP_OF_SD * _usual(peak_to_peak(x)) / 4))


def pack_amplitudes(amplitudes: Floats) -> Packed:
    return pack(amplitudes, _rounded(STEP_OF_AMPLITUDE * _usual(amplitudes)))


def peak_to_peak(x: Floats) -> Floats:
    """Return each channel's range, over the samples that it has."""
    return np.fmax.reduce(x, axis=0) - np.fmin.reduce(x, axis=0)


def _usual(values: Floats) -> float:
    """Return the median of the positive values, or 0 if there are none."""
    positive = values[values > 0]
    return float(np.median(positive)) if positive.size else 0


def _rounded(step: float) -> float:
    return float(f"{step:.2g}") or 1


def overview(signals: Signals, seconds: float) -> Packed:
    """Return the peak-to-peak amplitude before cleaning, as channels x equal bins of the file."""
    recording = signals.recording
    bins = max(1, min(MAX_BINS, int(seconds / MIN_BIN_SECONDS)))
    edges = np.array([recording.sample_at(time) for time in np.linspace(0, seconds, bins + 1)])
    edges = edges.clip(0, recording.length)
    highs, lows = np.full((2, bins, len(signals.shown)), np.nan)
    size = max(1, BLOCK_VALUES // len(signals.shown))
    for first in range(0, recording.length, size):
        x = signals.before(first, min(first + size, recording.length))
        inside = (edges - first).clip(0, len(x))
        for index in np.flatnonzero(np.diff(inside)):
            part = x[inside[index] : inside[index + 1]]
            highs[index] = np.fmax(highs[index], np.fmax.reduce(part, axis=0))
            lows[index] = np.fmin(lows[index], np.fmin.reduce(part, axis=0))
    return pack_amplitudes((highs - lows).T)


def sample_epochs(epochs: Sequence[Epoch], count: int) -> set[int]:
    """Return the indices of at most `count` epochs, each kind evenly spread over the file.

    Rejected epochs get half of the places, which their kinds share equally. A kind with fewer
    epochs leaves its places to the others.
    """
    groups: dict[bool, dict[tuple[str, bool], list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, epoch in enumerate(epochs):
        groups[epoch.status == "rejected"][epoch.kind, epoch.is_manual].append(index)
    sides = [list(kinds.values()) for kinds in groups.values()]
    chosen: set[int] = set()
    totals = _equal_shares([sum(map(len, kinds)) for kinds in sides], count)
    for kinds, total in zip(sides, totals, strict=True):
        for indices, share in zip(kinds, _equal_shares(list(map(len, kinds)), total), strict=True):
            chosen |= {indices[(2 * n + 1) * len(indices) // (2 * share)] for n in range(share)}
    return chosen


def _equal_shares(sizes: Sequence[int], total: int) -> list[int]:
    """Divide `total` as equally as possible, with no share above its size."""
    shares = [0] * len(sizes)
    for done, index in enumerate(sorted(range(len(sizes)), key=sizes.__getitem__)):
        shares[index] = min(sizes[index], total // (len(sizes) - done))
        total -= shares[index]
    return shares


class MeanSpectrum:
    """Each channel's mean power density over epochs, leaving out those in which it has NaN."""

    def __init__(self, sfreq: float) -> None:
        self._sfreq = sfreq
        self.frequencies = np.empty(0)
        self._powers = np.empty(0)
        self._counts = np.empty(0)

    def add(self, x: Floats) -> None:
        if len(x) < 4:
            return
        frequencies, power = power_spectra(x, self._sfreq)
        if not self.frequencies.size:
            self.frequencies = frequencies[(frequencies > 0) & (frequencies <= MAX_SPECTRUM_HZ)]
            self._powers, self._counts = np.zeros((2, x.shape[1], len(self.frequencies)))
        power = _at(self.frequencies, frequencies, power.T)
        self._powers += np.nan_to_num(power)
        self._counts += np.isfinite(power)

    def decibels(self, frequencies: Floats) -> Packed:
        with np.errstate(divide="ignore", invalid="ignore"):
            mean = _at(frequencies, self.frequencies, self._powers / self._counts)
            return pack(10 * np.log10(mean), STEP_DB)


def _at(wanted: Floats, frequencies: Floats, power: Floats) -> Floats:
    """Interpolate channels x frequencies, with NaN outside their range."""
    return np.array([np.interp(wanted, frequencies, row, np.nan, np.nan) for row in power])


def as_spectra(before: MeanSpectrum, after: MeanSpectrum) -> Spectra | None:
    frequencies = before.frequencies
    if not frequencies.size:
        return None
    packed_after = after.decibels(frequencies) if after.frequencies.size else None
    return Spectra(frequencies.round(3).tolist(), before.decibels(frequencies), packed_after)
