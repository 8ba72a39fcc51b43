"""How often the bootstrap intervals hold the true effect, by simulation."""

import math
from collections.abc import Iterator
from typing import Any

from eeginfo.seeds import random_stream
from eeginfo.stats.effects import estimate_effect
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


def coverage_rows(
    n: int, simulations: int, resamples: int, confidence: float, seed: int
) -> Iterator[dict[str, Any]]:
    for distribution, truths in TRUE_EFFECTS.items():
        for estimator, truth in truths.items():
            rng = random_stream(seed, "coverage", str(n), distribution, estimator)
            too_high = too_low = 0
            for _ in range(simulations):
                noise = (
                    rng.normal(size=n) if distribution == "normal" else rng.exponential(size=n) - 1
                )
                scale = "qn" if estimator == "robust" else None
                effect = estimate_effect(EFFECT + noise, scale, rng, resamples, confidence)
                too_high += effect.ci_low > truth
                too_low += effect.ci_high < truth
            coverage = 1 - (too_high + too_low) / simulations
            print(distribution, estimator, coverage)
            yield {
                **{
                    "n": n,
                    "distribution": distribution,
                    "estimator": estimator,
                    "nominal": confidence,
                },
                "coverage": coverage,
                "standard_error": math.sqrt(coverage * (1 - coverage) / simulations),
                **{"too_high": too_high / simulations, "too_low": too_low / simulations},
                "simulations": simulations,
            }
