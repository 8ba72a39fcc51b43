"""Effect sizes of paired differences and of two groups, with bootstrap intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.stats.bootstrap import Statistic, bca_interval, resampled
from eeginfo.stats.groups import hedges_g
from eeginfo.stats.scale import mean_deviation, qn, sn
from eeginfo.stats.verdicts import NO_INTERVAL, interval_verdict

ROBUST_SCALES: dict[str, Statistic] = {"qn": qn, "sn": sn}
MIN_SUBJECTS_FOR_INTERVAL = 3


@dataclass(frozen=True)
class Effect:
    """An effect size with its bootstrap interval.

    `interval` names the interval's method, and `scale` the spread that the effect is divided by.
    `verdict` is that of the interval alone, without any correction for multiple tests.
    """

    estimate: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    interval: str = "none"
    notes: tuple[str, ...] = ()
    scale: str = "none"
    verdict: str = NO_INTERVAL


def cohens_dz(differences: Floats) -> Floats:
    """Return Cohen's d_z, the mean of the differences over their SD, along the last axis."""
    # The SD of equal floats can come out as 1e-17, so compare the values themselves.
    varies = (differences != differences[..., :1]).any(axis=-1)
    return differences.mean(axis=-1) / np.where(varies, differences.std(axis=-1, ddof=1), np.nan)


def robust_effect(differences: Floats, scale: Statistic = qn) -> Floats:
    """Return the median over a robust scale, or over the mean deviation if ties make that zero."""
    return _robust_effect_and_fallback(differences, scale)[0]


def estimate_paired_effect(
    differences: Floats,
    robust_scale: str | None,
    rng: np.random.Generator,
    resample_count: int = 10_000,
    confidence: float = 0.95,
) -> Effect:
    """Estimate d_z of paired differences, or the robust effect if `robust_scale` is qn or sn."""
    if len(differences) < 2:
        return Effect(notes=("needs at least 2 subjects with both values",))
    if np.ptp(differences) == 0:
        return Effect(notes=(f"no spread: every difference is {differences[0]:g}",))

    differences = np.sort(differences)  # so that the draws do not depend on the subjects' order
    statistic: Statistic = cohens_dz
    notes = []
    scale_name = "SD"
    if robust_scale:
        scale = ROBUST_SCALES[robust_scale]
        scale_name = robust_scale.capitalize()
        if scale(differences) == 0:
            scale = mean_deviation
            notes.append(f"ties make {scale_name} zero, so the scale is the mean deviation")
            scale_name = "mean deviation"
        statistic = partial(robust_effect, scale=scale)
        with_fallbacks = partial(_robust_effect_and_fallback, scale=scale)
        draws, fell_back = resampled([differences], with_fallbacks, resample_count, rng)
        if tied := int(fell_back.sum()):
            notes.append(
                f"the mean deviation replaced a zero {scale_name} in {tied} of the resamples"
            )
    else:
        draws = resampled([differences], statistic, resample_count, rng)

    estimate = float(statistic(differences))
    if len(differences) < MIN_SUBJECTS_FOR_INTERVAL:
        reason = f"an interval needs at least {MIN_SUBJECTS_FOR_INTERVAL} subjects"
        return Effect(estimate, notes=(*notes, reason), scale=scale_name)
    interval = bca_interval([differences], statistic, draws, confidence)
    notes += interval.notes
    ends = interval.low, interval.high
    nonzero = int(np.count_nonzero(differences))
    verdict = interval_verdict(*ends, nonzero, resample_count, confidence)
    return Effect(estimate, *ends, interval.method, tuple(notes), scale_name, verdict)


def estimate_group_effect(
    first: Floats,
    second: Floats,
    rng: np.random.Generator,
    resample_count: int = 10_000,
    confidence: float = 0.95,
) -> Effect:
    """Estimate Hedges' g of the first group minus the second."""
    smaller = min(len(first), len(second))
    if smaller < 2:
        return Effect(notes=("needs at least 2 subjects with a value in each group",))
    groups = [np.sort(first), np.sort(second)]
    estimate = float(hedges_g(*groups))
    if np.isnan(estimate):
        return Effect(notes=("no spread within the groups",))
    if smaller < MIN_SUBJECTS_FOR_INTERVAL:
        reason = f"an interval needs at least {MIN_SUBJECTS_FOR_INTERVAL} subjects in each group"
        return Effect(estimate, notes=(reason,), scale="pooled SD")
    draws = resampled(groups, hedges_g, resample_count, rng)
    interval = bca_interval(groups, hedges_g, draws, confidence)
    # As with differences of zero, subjects tied at the commonest value say nothing about the sign.
    _, counts = np.unique(np.concatenate(groups), return_counts=True)
    informative = min(smaller, int(counts.sum() - counts.max()))
    ends = interval.low, interval.high
    verdict = interval_verdict(*ends, informative, resample_count, confidence)
    return Effect(estimate, *ends, interval.method, interval.notes, "pooled SD", verdict)


def estimate_standard_effect(
    samples: Sequence[Floats], rng: np.random.Generator, resample_count: int, confidence: float
) -> Effect:
    """Estimate d_z of one sample of differences, or Hedges' g of two groups."""
    if len(samples) == 1:
        return estimate_paired_effect(samples[0], None, rng, resample_count, confidence)
    return estimate_group_effect(samples[0], samples[1], rng, resample_count, confidence)


def _robust_effect_and_fallback(differences: Floats, scale: Statistic) -> Floats:
    """Return the robust effects, stacked with a 1 for each that fell back on the mean deviation."""
    n = differences.shape[-1]
    ordered = np.sort(differences)
    varies = ordered[..., -1] > ordered[..., 0]
    spread = np.array(scale(differences))
    tied = (spread == 0) & varies
    if tied.any():
        spread[tied] = mean_deviation(differences[tied])
    median = (ordered[..., (n - 1) // 2] + ordered[..., n // 2]) / 2
    return np.stack([median / np.where(varies, spread, np.nan), tied])
