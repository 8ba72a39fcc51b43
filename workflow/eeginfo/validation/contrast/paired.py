"""The simulated studies on which the tests of two conditions are calibrated."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.inference.options import Resampling
from eeginfo.stats.bootstrap import Statistic
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.effect_differences import compare_effects
from eeginfo.stats.effects import cohens_dz, estimate_paired_effect, robust_effect
from eeginfo.stats.multicomp import holm
from eeginfo.stats.verdicts import DIRECTIONAL, LEVEL
from eeginfo.stats.wilcoxon import signed_rank_test
from eeginfo.studies.contrast.robustness.coverage import TRUE_EFFECTS, simulated_effect
from eeginfo.studies.contrast.robustness.reliability import absolute_agreement
from eeginfo.studies.contrast.robustness.surrogates import unexplained_effect

# Fewer resamples and halves than in a real run. That only adds noise, so it flatters no test.
RESAMPLING = Resampling(seed=0, resamples=1000, confidence=1 - LEVEL)
HALVES = 250
# What `stats.verdicts.MIN_SUBJECTS_BY_CONFIDENCE` promises for exponential scores.
SKEWED_TARGET = 2 * LEVEL
MEASURES = 8
SIGNS = np.resize([1, -1], (MEASURES, 1))

# Draws the paired differences of this many subjects, as measures x subjects.
Scores = Callable[[Generator, int], Floats]


def normal(rng: Generator, n: int, effect: float = 0, correlation: float = 0) -> Floats:
    unique, shared = rng.normal(size=(MEASURES, n)), rng.normal(size=n)
    return effect + math.sqrt(1 - correlation) * unique + math.sqrt(correlation) * shared


def skewed(rng: Generator, n: int, effect: float = 0) -> Floats:
    """Draw exponential differences with the tail towards zero, which is the harder case."""
    return effect + 1 - rng.exponential(size=(MEASURES, n))


def mostly_zero(rng: Generator, n: int) -> Floats:
    return normal(rng, n) * (rng.random((MEASURES, n)) < 0.4)


def one_ahead(rng: Generator, n: int) -> Floats:
    """Draw differences with an effect of 1.5 in the first measure, and of 0.3 in the others."""
    return normal(rng, n, 0.3, 0.5) + 1.2 * np.eye(MEASURES, 1)


EQUAL_EFFECTS: dict[str, Scores] = {
    "all 0": normal,
    "all 0.8": partial(normal, effect=0.8),
    "all 0.8, correlated": partial(normal, effect=0.8, correlation=0.8),
    "0.8 and -0.8": lambda rng, n: normal(rng, n, correlation=0.5) + 0.8 * SIGNS,
    "all 0.8, skewed": partial(skewed, effect=0.8),
    "all 0.8, whole numbers": lambda rng, n: normal(rng, n, 0.8).round(),
}


def scenarios() -> Iterator[Scenario]:
    for family in (_wilcoxon, _verdicts, _coverage, _ranking, _unexplained, _icc):
        yield from family()


def _wilcoxon() -> Iterator[Scenario]:
    def passes(scores: Scores, among: slice, rng: Generator) -> bool:
        p = [signed_rank_test(row).p for row in scores(rng, 16)]
        return bool((holm(p)[among] <= LEVEL).any())

    test = "Wilcoxon with Holm"
    every = slice(None)
    nulls: dict[str, Scores] = {
        "normal": normal,
        "skewed in both conditions": lambda rng, n: skewed(rng, n) - skewed(rng, n),
    }
    for case, scores in nulls.items():
        yield null(test, f"{case}, n = 16", partial(passes, scores, every), 2000)
    # Wilcoxon's null is symmetry around zero, which a mean of zero does not imply.
    trial = partial(passes, skewed, every)
    yield null(test, "skewed differences with mean 0, n = 16", trial, 2000, math.nan)
    yield planted(test, "0.8, n = 16", partial(passes, partial(normal, effect=0.8), slice(1)), 500)


def _verdicts() -> Iterator[Scenario]:
    def is_clear(scores: Scores, n: int, scale: str | None, rng: Generator) -> bool:
        effect = estimate_paired_effect(scores(rng, n)[0], scale, rng, RESAMPLING.resamples)
        return effect.verdict in DIRECTIONAL

    # The robust effect is zero where the median is.
    for estimator, scale, shift, count in [
        ("standard", None, 0, 4000),
        ("robust", "qn", math.log(2) - 1, 1000),
    ]:
        test = f"interval verdict, {estimator}"
        nulls: dict[str, Scores] = {
            "normal": normal,
            "skewed": partial(skewed, effect=shift),
            "mostly zero": mostly_zero,
        }
        for n in (5, 10, 16, 30):
            for case, scores in nulls.items():
                trial = partial(is_clear, scores, n, scale)
                target = SKEWED_TARGET if case == "skewed" else TOLERATED
                yield null(test, f"{case}, n = {n}", trial, count if n > 5 else 100, target)
        for n in (10, 16, 30):
            trial = partial(is_clear, partial(normal, effect=0.8), n, scale)
            yield planted(test, f"0.8, n = {n}", trial, 500)


def _coverage() -> Iterator[Scenario]:
    def misses(n: int, distribution: str, estimator: str, rng: Generator) -> bool:
        effect = simulated_effect(n, distribution, estimator, RESAMPLING, rng)
        return not effect.ci_low <= TRUE_EFFECTS[distribution][estimator] <= effect.ci_high

    for estimator, n, distribution in product(("standard", "robust"), (12, 30, 100), TRUE_EFFECTS):
        trial = partial(misses, n, distribution, estimator)
        yield null(f"coverage, {estimator}", f"{distribution}, n = {n}", trial, 1000, math.nan)


def _ranking() -> Iterator[Scenario]:
    def effects_differ(
        scores: Scores, n: int, statistic: Statistic, among: slice, rng: Generator
    ) -> bool:
        p = compare_effects([scores(rng, n)], statistic, HALVES, RESAMPLING.confidence, rng).p
        return bool((holm(p[np.triu_indices(MEASURES, 1)])[among] <= LEVEL).any())

    estimators: list[tuple[str, Statistic, int]] = [
        ("standard", cohens_dz, 2000),
        ("robust", robust_effect, 400),
    ]
    for (estimator, statistic, count), n in product(estimators, (8, 12, 16, 30)):
        test = f"ranking, {estimator}"
        for case, scores in EQUAL_EFFECTS.items():
            trial = partial(effects_differ, scores, n, statistic, slice(None))
            yield null(test, f"{case}, n = {n}", trial, count, TOLERATED)
        trial = partial(effects_differ, one_ahead, n, statistic, slice(MEASURES - 1))
        yield planted(test, f"1.5 against 0.3, n = {n}", trial, count)


def _unexplained() -> Iterator[Scenario]:
    def is_clear(rest: Scores, n: int, rng: Generator) -> bool:
        predicted = normal(rng, n, 0.8)[0]
        return (
            unexplained_effect([predicted + rest(rng, n)[0]], [predicted], rng, RESAMPLING).verdict
            in DIRECTIONAL
        )

    test = "surrogates' rest"
    for n in (10, 16):
        yield null(test, f"normal, n = {n}", partial(is_clear, normal, n), 2000, TOLERATED)
        yield null(test, f"skewed, n = {n}", partial(is_clear, skewed, n), 2000, SKEWED_TARGET)
        yield planted(test, f"0.8, n = {n}", partial(is_clear, partial(normal, effect=0.8), n), 500)


def _icc() -> Iterator[Scenario]:
    def excludes(value: float, scores: Scores, icc: float, rng: Generator) -> bool:
        parts = scores(rng, 16).T
        ratings = math.sqrt(icc) * parts[:, :1] + math.sqrt(1 - icc) * parts[:, 1:3]
        interval = absolute_agreement(ratings)
        return not interval.ci_low <= value <= interval.ci_high

    test = "ICC interval"
    yield null(test, "normal, ICC 0.7, n = 16", partial(excludes, 0.7, normal, 0.7), 500, TOLERATED)
    yield null(test, "skewed, ICC 0, n = 16", partial(excludes, 0, skewed, 0), 500, TOLERATED)
    yield null(test, "skewed, ICC 0.7, n = 16", partial(excludes, 0.7, skewed, 0.7), 500, math.nan)
    yield planted(test, "ICC 0.7 against 0, n = 16", partial(excludes, 0, normal, 0.7), 100)
