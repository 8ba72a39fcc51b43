"""Efron's bias-corrected and accelerated (BCa) interval, with labelled fallbacks.

`scipy.stats.bootstrap` returns NaN for the whole interval when one resample has no value or the
jackknife does not move. Integer counts and mostly-zero measures cause both.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from eeginfo.arrays import Floats

# Maps samples along the last axis to their statistic, NaN where a sample has none.
Statistic = Callable[[Floats], Floats]

BATCH = 250
TIE_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    method: str
    notes: tuple[str, ...] = ()


def draw_resamples(values: Floats, count: int, rng: np.random.Generator) -> Floats:
    return values[rng.integers(len(values), size=(count, len(values)))]


def in_batches(statistic: Statistic, samples: Floats) -> Floats:
    return np.concatenate(
        [statistic(samples[i : i + BATCH]) for i in range(0, len(samples), BATCH)]
    )


def bca_interval(
    values: Floats, statistic: Statistic, resamples: Floats, confidence: float
) -> Interval:
    estimate = float(statistic(values))
    draws = in_batches(statistic, resamples)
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
    acceleration = _acceleration(values, statistic)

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


def _acceleration(values: Floats, statistic: Statistic) -> float | None:
    """None when the jackknife values are all equal, or one of them does not exist."""
    jackknife = in_batches(statistic, np.array([np.delete(values, i) for i in range(len(values))]))
    if not np.ptp(jackknife) > TIE_TOLERANCE * np.abs(jackknife).max():
        return None
    influence = jackknife.mean() - jackknife
    return float((influence**3).sum() / (6 * (influence**2).sum() ** 1.5))
