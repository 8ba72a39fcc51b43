"""Continuous stretches of data, and the filters and windows that the cleaning steps share."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from eeginfo.arrays import Floats

# A filter's edges lie below this share of the sampling rate.
MAX_EDGE_SHARE = 0.45


@dataclass(frozen=True)
class Stretch:
    """Continuous samples x channels. All of a sample's stretches have the same channels.

    `ignored` are the columns that tests for bad channels pass over.
    """

    condition: str
    sfreq: float
    x: Floats
    ignored: tuple[int, ...] = ()

    def columns(self, indices: Sequence[int]) -> "Stretch":
        ignored = tuple(new for new, old in enumerate(indices) if old in self.ignored)
        return replace(self, x=self.x[:, list(indices)], ignored=ignored)


def by_condition(
    stretches: Sequence[Stretch], rows_of: Callable[[Stretch], Floats]
) -> list[Floats]:
    """Apply `rows_of` to each stretch, and concatenate the results within each condition."""
    parts = defaultdict(list)
    for stretch in stretches:
        parts[stretch.condition].append(rows_of(stretch))
    return [np.concatenate(rows) for rows in parts.values()]


def bandpass(x: Floats, sfreq: float, low: float | None, high: float | None) -> Floats:
    """Apply a zero-phase Butterworth filter along the first axis. An edge of None is open.

    An upper edge near the Nyquist frequency is open too, and a lower edge there gives zeros.
    """
    from scipy import signal

    if high and high >= MAX_EDGE_SHARE * sfreq:
        high = None
    if low and low >= MAX_EDGE_SHARE * sfreq:
        return np.zeros_like(x)
    if not (low or high):
        return x
    # Mirroring keeps the level at the ends, where the default padding would follow one sample.
    padding = min(len(x) - 1, round(2 * sfreq))
    return signal.sosfiltfilt(
        _butterworth(sfreq, low, high), x, axis=0, padtype="even", padlen=padding
    )


def in_windows(x: Floats, samples: int) -> Floats:
    """Cut x into windows x samples x channels, dropping the remainder. A short x is one window."""
    samples = min(samples, len(x))
    return x[: len(x) // samples * samples].reshape(-1, samples, x.shape[1])


def robust_sd(x: Floats) -> Floats:
    """Estimate the SD along the first axis from the median absolute deviation."""
    return 1.4826 * np.median(np.abs(x - np.median(x, axis=0)), axis=0)


@cache
def _butterworth(sfreq: float, low: float | None, high: float | None) -> Floats:
    from scipy import signal

    if low and high:
        return signal.butter(4, [low, high], "bandpass", fs=sfreq, output="sos")
    return signal.butter(4, low or high, "highpass" if low else "lowpass", fs=sfreq, output="sos")
