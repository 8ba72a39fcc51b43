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


def resampled(values: Floats, statistic: Statistic, count: int, rng: np.random.Generator) -> Floats:
    """The statistic of `count` resamples, along the last axis. Few are in memory at once."""
    shapes = [(min(BATCH, count - done), len(values)) for done in range(0, count, BATCH)]
    batches = (values[rng.integers(len(values), size=shape)] for shape in shapes)
    return np.concatenate([statistic(batch) for batch in batches], axis=-1)


def bca_interval(
    values: Floats, statistic: Statistic, draws: Floats, confidence: float
) -> Interval:
    """`draws` holds the statistic of each resample."""
    estimate = float(statistic(values))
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
    batches = np.split(np.arange(len(values)), range(BATCH, len(values), BATCH))
    jackknife = np.concatenate(
        [statistic(np.array([np.delete(values, i) for i in batch])) for batch in batches]
    )
    if not np.ptp(jackknife) > TIE_TOLERANCE * np.abs(jackknife).max():
        return None
    influence = jackknife.mean() - jackknife
    return float((influence**3).sum() / (6 * (influence**2).sum() ** 1.5))
