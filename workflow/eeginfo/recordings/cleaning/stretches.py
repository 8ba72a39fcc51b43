"""The stretches of one subject on which cleaning is fitted, and what is read from them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats

# Filters stay this share of the rate clear of the Nyquist frequency.
HIGHEST_SHARE = 0.45


@dataclass(frozen=True)
class Stretch:
    """Unbroken samples x channels. All of a subject's stretches have the same channels."""

    condition: str
    sfreq: float
    x: Floats

    def columns(self, indices: Sequence[int]) -> "Stretch":
        return replace(self, x=self.x[:, list(indices)])


def by_condition(
    stretches: Sequence[Stretch], rows_of: Callable[[Stretch], Floats]
) -> list[Floats]:
    """The rows that each stretch gives, joined within each condition."""
    parts = defaultdict(list)
    for stretch in stretches:
        parts[stretch.condition].append(rows_of(stretch))
    return [np.concatenate(rows) for rows in parts.values()]


def band(x: Floats, sfreq: float, low: float | None, high: float | None) -> Floats:
    """Zero-phase. An upper edge near the Nyquist frequency is left open."""
    if high and high >= HIGHEST_SHARE * sfreq:
        high = None
    if low and low >= HIGHEST_SHARE * sfreq:
        return np.zeros_like(x)
    if not (low or high):
        return x
    # Mirroring keeps the level at the ends, where the default padding would follow one sample.
    padding = min(len(x) - 1, round(2 * sfreq))
    return signal.sosfiltfilt(
        _sections(sfreq, low, high), x, axis=0, padtype="even", padlen=padding
    )


def in_windows(x: Floats, samples: int) -> Floats:
    """Windows x samples x channels. What is left over at the end is dropped."""
    samples = min(samples, len(x))
    return x[: len(x) // samples * samples].reshape(-1, samples, x.shape[1])


def robust_sd(x: Floats) -> Floats:
    """Along the first axis, from the median absolute deviation."""
    return 1.4826 * np.median(np.abs(x - np.median(x, axis=0)), axis=0)


@cache
def _sections(sfreq: float, low: float | None, high: float | None) -> Floats:
    if low and high:
        return signal.butter(4, [low, high], "bandpass", fs=sfreq, output="sos")
    return signal.butter(4, low or high, "highpass" if low else "lowpass", fs=sfreq, output="sos")
