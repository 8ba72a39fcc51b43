"""Whether one absolute effect is larger than another in the same subjects.

This is a t test on the variance-stabilised scale √2 asinh(effect / √2), on which the variance of
d_z no longer grows with its size. The variance is estimated from random halves of the subjects:
the ordinary jackknife fails for a median, and the bootstrap repeats subjects, which shrinks Qn.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from eeginfo.arrays import Floats
from eeginfo.stats.bootstrap import BATCH, Statistic

MIN_SUBJECTS = 8
# Keeps t near zero for two measures that differ only in their unit, where it would be 0 / 0.
MIN_ERROR = 1e-6


@dataclass(frozen=True)
class EffectDifferences:
    """|effect of a| - |effect of b| with its interval and p-value, each as measures x measures."""

    difference: Floats
    ci_low: Floats
    ci_high: Floats
    p: Floats


def compare_effects(
    samples: Sequence[Floats],
    statistic: Statistic,
    halves: int,
    confidence: float,
    rng: np.random.Generator,
) -> EffectDifferences:
    """Test the difference between the absolute effects of every two measures.

    `samples` holds the paired differences, or two groups, each as measures x subjects. With under
    MIN_SUBJECTS in a sample, the intervals and p-values are NaN.
    """
    effects = statistic(*samples)
    difference = np.abs(effects)[:, None] - np.abs(effects)
    counts = [sample.shape[1] for sample in samples]
    n = sum(counts)
    if min(counts) < MIN_SUBJECTS:
        return EffectDifferences(difference, *np.full((3, *difference.shape), np.nan))

    # Times this factor, the g of two groups varies as the d_z of all their subjects would.
    factor = math.sqrt(math.prod(count / n for count in counts))
    df = min(counts) - 1
    sizes = _stabilised(factor * np.abs(effects))
    gap = sizes[:, None] - sizes
    middle = (sizes[:, None] + sizes) / 2
    signs = np.where(effects < 0, -1, 1)
    # The delete-half jackknife (Shao and Wu 1989).
    draws = _stabilised(factor * _in_random_halves(samples, statistic, halves, rng))
    kept_per_deleted = max(math.ceil(count / 2) / (count // 2) for count in counts)
    covariance = np.cov(draws) * kept_per_deleted * np.outer(signs, signs)
    # A skewed sample that misses its tail has a large effect and looks precise. So both measures
    # get the larger of their variances, and at least the variance under normality.
    variances = np.diag(covariance).clip(min=1 / n)
    squared_error = 2 * (np.maximum.outer(variances, variances) - covariance)
    error = np.sqrt(squared_error.clip(min=MIN_ERROR**2))

    margin = stdtrit(df, (1 + confidence) / 2) * error
    low, high = (
        (_unstabilised(middle + end / 2) - _unstabilised(middle - end / 2)) / factor
        for end in (gap - margin, gap + margin)
    )
    return EffectDifferences(difference, low, high, 2 * stdtr(df, -np.abs(gap) / error))


def _in_random_halves(
    samples: Sequence[Floats], statistic: Statistic, halves: int, rng: np.random.Generator
) -> Floats:
    """Return the statistic in random halves of each sample, as measures x halves."""
    batches = []
    for done in range(0, halves, BATCH):
        drawn = []
        for sample in samples:
            order = rng.random((min(BATCH, halves - done), sample.shape[1])).argsort()
            drawn.append(sample[:, order[:, : math.ceil(sample.shape[1] / 2)]])
        batches.append(statistic(*drawn))
    # A half without spread has no effect size. Count its effect as zero.
    return np.nan_to_num(np.concatenate(batches, axis=-1))


def _stabilised(effects: Floats) -> Floats:
    return math.sqrt(2) * np.arcsinh(effects / math.sqrt(2))


def _unstabilised(stabilised: Floats) -> Floats:
    return math.sqrt(2) * np.sinh(stabilised / math.sqrt(2))
