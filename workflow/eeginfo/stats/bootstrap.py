"""Efron's bias-corrected and accelerated (BCa) interval, with labelled fallbacks.

`scipy.stats.bootstrap` returns NaN for the whole interval when one resample has no value or the
jackknife values are all equal. Integer counts and mostly-zero measures cause both.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from eeginfo.arrays import Floats

# Takes one array for each independent sample, and reduces their last axis. NaN if it is undefined.
Statistic = Callable[..., Floats]

BATCH = 250
TIE_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Interval:
    """A confidence interval. Its `method` is bca, or one of the fallbacks bc, percentile, none."""

    low: float
    high: float
    method: str
    notes: tuple[str, ...] = ()


def resampled(
    samples: Sequence[Floats], statistic: Statistic, count: int, rng: np.random.Generator
) -> Floats:
    """Return the statistic of `count` bootstrap resamples, drawn within each sample in batches."""
    batches = []
    for done in range(0, count, BATCH):
        rows = min(BATCH, count - done)
        drawn = [values[rng.integers(len(values), size=(rows, len(values)))] for values in samples]
        batches.append(statistic(*drawn))
    return np.concatenate(batches, axis=-1)


def bca_interval(
    samples: Sequence[Floats], statistic: Statistic, draws: Floats, confidence: float
) -> Interval:
    """Return the BCa interval, given the statistic of each resample in `draws`."""
    estimate = float(statistic(*samples))
    notes = []
    if dropped := int(np.isnan(draws).sum()):
        notes.append(f"{dropped} of {len(draws)} resamples had no spread and were left out")
        draws = draws[~np.isnan(draws)]
    if not len(draws):
        return Interval(np.nan, np.nan, "none", tuple(notes))

    levels = np.array([1 - confidence, 1 + confidence]) / 2
    ties = np.isclose(draws, estimate, rtol=TIE_TOLERANCE, atol=0)
    share_below = ((draws < estimate) & ~ties).mean() + ties.mean() / 2
    bias = ndtri(share_below)
    shifted = bias + ndtri(levels)
    acceleration = _acceleration(samples, statistic)

    if not np.isfinite(bias) or ((acceleration or 0) * shifted >= 1).any():
        method = "percentile"
        notes.append("percentile interval: the resamples are too lopsided for the BCa correction")
    else:
        method = "bc" if acceleration is None else "bca"
        levels = ndtr(bias + shifted / (1 - (acceleration or 0) * shifted))
        if acceleration is None:
            notes.append("BC interval: the jackknife gives no acceleration")
    low, high = np.quantile(draws, levels)
    if low == high:
        notes.append("the interval has no width, since most resamples give the same value")
    return Interval(float(low), float(high), method, tuple(notes))


def _acceleration(samples: Sequence[Floats], statistic: Statistic) -> float | None:
    """Return the acceleration, or None if the jackknife values are all equal or one is NaN."""
    jackknives = [_jackknife(samples, index, statistic) for index in range(len(samples))]
    tolerance = TIE_TOLERANCE * np.abs(np.concatenate(jackknives)).max()
    if not any(np.ptp(values) > tolerance for values in jackknives):
        return None
    influence = np.concatenate(
        [(values.mean() - values) * (1 - 1 / len(values)) for values in jackknives]
    )
    return float((influence**3).sum() / (6 * (influence**2).sum() ** 1.5))


def _jackknife(samples: Sequence[Floats], index: int, statistic: Statistic) -> Floats:
    """Return the statistic with each value of the sample at `index` left out in turn."""
    values = samples[index]
    estimates = []
    for batch in np.split(np.arange(len(values)), range(BATCH, len(values), BATCH)):
        shortened = np.array([np.delete(values, i) for i in batch])
        estimates.append(statistic(*samples[:index], shortened, *samples[index + 1 :]))
    return np.concatenate(estimates)
