"""Whether one absolute effect is larger than another in the same subjects.

A t test on the scale √2 asinh(effect / √2), where the variance of d_z no longer grows with its
size. That variance comes from random halves of the subjects: a jackknife fails for a median, and
a bootstrap repeats subjects, which shrinks Qn.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from eeginfo.arrays import Floats
from eeginfo.stats.bootstrap import BATCH, Statistic

MIN_SUBJECTS = 8
# Two measures that differ only in their unit have neither a lead nor an error, but for rounding.
LEAST_ERROR = 1e-6


@dataclass(frozen=True)
class EffectDifferences:
    """|effect of a| - |effect of b|. Each array is measures a x measures b."""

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
    """`samples` are the differences, or two groups, each as measures x subjects.

    With too few subjects, there are only the differences between the effects.
    """
    effects, counts = statistic(*samples), [sample.shape[1] for sample in samples]
    difference, n = np.abs(effects)[:, None] - np.abs(effects), sum(counts)
    if min(counts) < MIN_SUBJECTS:
        return EffectDifferences(difference, *np.full((3, *difference.shape), np.nan))

    # Times this factor, the g of two groups varies as the d_z of all their subjects would.
    factor, freedom = math.sqrt(math.prod(count / n for count in counts)), min(counts) - 1
    sizes = _steadied(factor * np.abs(effects))
    lead, middle = sizes[:, None] - sizes, (sizes[:, None] + sizes) / 2
    signs = np.where(effects < 0, -1, 1)
    # The delete-half jackknife (Shao and Wu 1989).
    draws = _steadied(factor * _of_halves(samples, statistic, halves, rng))
    kept_per_deleted = max(math.ceil(count / 2) / (count // 2) for count in counts)
    covariance = np.cov(draws) * kept_per_deleted * np.outer(signs, signs)
    # A skewed sample that misses its tail has a large effect and looks precise. So both measures
    # get the larger of their variances, and at least that of normal scores.
    variances = np.diag(covariance).clip(min=1 / n)
    squared_error = 2 * (np.maximum.outer(variances, variances) - covariance)
    error = np.sqrt(squared_error.clip(min=LEAST_ERROR**2))

    reach = stdtrit(freedom, (1 + confidence) / 2) * error
    low, high = (
        (_restored(middle + end / 2) - _restored(middle - end / 2)) / factor
        for end in (lead - reach, lead + reach)
    )
    return EffectDifferences(difference, low, high, 2 * stdtr(freedom, -np.abs(lead) / error))


def _of_halves(
    samples: Sequence[Floats], statistic: Statistic, halves: int, rng: np.random.Generator
) -> Floats:
    batches = []
    for done in range(0, halves, BATCH):
        drawn = []
        for sample in samples:
            order = rng.random((min(BATCH, halves - done), sample.shape[1])).argsort()
            drawn.append(sample[:, order[:, : math.ceil(sample.shape[1] / 2)]])
        batches.append(statistic(*drawn))
    # A half without spread has no effect size. It counts as one without an effect.
    return np.nan_to_num(np.concatenate(batches, axis=-1))


def _steadied(effects: Floats) -> Floats:
    return math.sqrt(2) * np.arcsinh(effects / math.sqrt(2))


def _restored(steadied: Floats) -> Floats:
    return math.sqrt(2) * np.sinh(steadied / math.sqrt(2))
