"""coverage.tsv: how often the bootstrap intervals contain the true effect, by simulation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from eeginfo.core.seeds import random_stream
from eeginfo.inference.options import Resampling
from eeginfo.stats.effects import Effect, estimate_paired_effect
from eeginfo.stats.scale import QN_CONSTANT

EFFECT = 0.8
# Differences with mean 0.8 and SD 1. The distance between two exponentials is exponential too,
# so its first quartile, which Qn estimates, is ln(4/3).
TRUE_EFFECTS = {
    "normal": {"standard": EFFECT, "robust": EFFECT},
    "exponential": {
        "standard": EFFECT,
        "robust": (math.log(2) - 1 + EFFECT) / (QN_CONSTANT * math.log(4 / 3)),
    },
}


@dataclass(frozen=True)
class Coverage:
    """The shares of simulated intervals that contain the truth, lie above it, and lie below it."""

    n: int
    distribution: str
    estimator: str
    nominal: float
    coverage: float
    standard_error: float
    too_high: float
    too_low: float
    simulations: int


def simulated_effect(
    n: int, distribution: str, estimator: str, resampling: Resampling, rng: np.random.Generator
) -> Effect:
    """Draw `n` paired differences with mean EFFECT and SD 1, and estimate their effect size."""
    noise = rng.normal(size=n) if distribution == "normal" else rng.exponential(size=n) - 1
    scale = "qn" if estimator == "robust" else None
    return estimate_paired_effect(
        EFFECT + noise, scale, rng, resampling.resamples, resampling.confidence
    )


def simulate_coverage(n: int, simulations: int, resampling: Resampling) -> Iterator[Coverage]:
    for distribution, truths in TRUE_EFFECTS.items():
        for estimator, truth in truths.items():
            rng = random_stream(resampling.seed, "coverage", str(n), distribution, estimator)
            too_high = too_low = 0
            for _ in range(simulations):
                effect = simulated_effect(n, distribution, estimator, resampling, rng)
                too_high += effect.ci_low > truth
                too_low += effect.ci_high < truth
            coverage = 1 - (too_high + too_low) / simulations
            yield Coverage(
                n,
                distribution,
                estimator,
                nominal=resampling.confidence,
                coverage=coverage,
                standard_error=math.sqrt(coverage * (1 - coverage) / simulations),
                too_high=too_high / simulations,
                too_low=too_low / simulations,
                simulations=simulations,
            )
