"""The simulated cohorts on which the pooled intervals and tests of `compare` are calibrated.

People are simulated and measured once, with their alpha rhythm changed by each of several gains.
A cohort has one gain and draws its subjects with replacement, so its true effect size is known.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import product

import numpy as np
from numpy.random import Generator
from scipy import special
from scipy.signal import lfilter

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.measures import permutation_entropy
from eeginfo.stats.adjusted import adjusted_effects
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.meta_analysis import (
    PooledEffect,
    error_from_interval,
    error_from_sizes,
    pool_effects,
)
from eeginfo.stats.regression import Regression
from eeginfo.stats.verdicts import LEVEL

SFREQ, SAMPLES, CHANNELS = 100, 500, 2
PEOPLE = 500
# The SDs of the logarithm of alpha's amplitude, between people and between one person's days.
PERSON_SD, DAY_SD = 0.25, 0.2
# The logarithms of the gains, at the quantiles of a normal distribution over cohorts.
GAINS = 15
LOG_GAINS = 0.22 + 0.12 * special.ndtri((np.arange(GAINS) + 0.5) / GAINS)
CASES = {"equal effects": [GAINS // 2], "heterogeneous": list(range(GAINS))}
COHORTS = ((12, 12), (12, 60), (12, 20, 30), (12, 12, 20, 20, 30, 60))
RANDOM, FIXED = "random effects", "fixed effects"


def scenarios() -> Iterator[Scenario]:
    for design, sizes in product(("paired", "groups"), COHORTS):
        is_paired, cohorts = design == "paired", f"{design}, n = {' + '.join(map(str, sizes))}"
        for case, gains in CASES.items():
            misses = partial(_misses, is_paired, sizes, gains)
            yield null("coverage, pooled", f"{cohorts}, {case}", misses, 1000, TOLERATED)
        test = "pooled test"
        yield null(test, f"{cohorts}, no effect", partial(_passes, is_paired, sizes, None), 1000)
        stronger = partial(_passes, is_paired, sizes, GAINS // 2)
        yield planted(test, f"{cohorts}, more alpha", stronger, 200)


def _misses(
    is_paired: bool, sizes: Sequence[int], gains: Sequence[int], rng: Generator
) -> dict[str, bool]:
    """Tell whether each interval misses the mean that it estimates."""
    drawn = rng.choice(gains, len(sizes))
    fit = _pooled(is_paired, sizes, drawn.tolist(), rng)
    truths, n = true_effects(is_paired), np.array(sizes, dtype=float)
    errors = error_from_sizes(truths[drawn], n, n, np.full(len(n), is_paired))
    in_these = np.average(truths[drawn], weights=errors**-2)
    return {
        RANDOM: not fit.ci_low <= truths[list(gains)].mean() <= fit.ci_high,
        FIXED: not fit.fixed_ci_low <= in_these <= fit.fixed_ci_high,
    }


def _passes(
    is_paired: bool, sizes: Sequence[int], gain: int | None, rng: Generator
) -> dict[str, bool]:
    fit = _pooled(is_paired, sizes, [gain] * len(sizes), rng)
    return {RANDOM: fit.p <= LEVEL, FIXED: fit.fixed_p <= LEVEL}


def _pooled(
    is_paired: bool, sizes: Sequence[int], gains: Sequence[int | None], rng: Generator
) -> PooledEffect:
    """Estimate each cohort's effect as verdicts.tsv does, and pool them as `compare` does."""
    estimates, errors = [], []
    for n, gain in zip(sizes, gains, strict=True):
        usual, changed = _entropies()
        first, second = (usual, usual) if gain is None else (changed[gain], usual)
        if is_paired and gain is None:  # the two days of a person are exchangeable
            differences = rng.choice(changed[GAINS] - usual, n) * rng.choice([-1, 1], n)
            values, is_first = differences, None
        elif is_paired:
            values, is_first = rng.choice(first - second, n), None
        else:
            values, is_first = (
                np.r_[rng.choice(first, n), rng.choice(second, n)],
                np.arange(2 * n) < n,
            )
        no_covariates = np.empty((len(values), 0))
        effect = adjusted_effects(
            Regression(np.arange(len(values)), values[:, None], is_first, no_covariates)
        )
        estimates.append(effect.estimate)
        errors.append(error_from_interval(*effect.interval(1 - LEVEL), 1 - LEVEL))
    return pool_effects(np.concatenate(estimates), np.concatenate(errors))


@cache
def true_effects(is_paired: bool) -> Floats:
    """Return each gain's effect size among all the people."""
    usual, changed = _entropies()
    differences = changed[:GAINS] - usual
    if is_paired:
        return differences.mean(axis=1) / differences.std(axis=1)
    return differences.mean(axis=1) / np.sqrt((changed[:GAINS].var(axis=1) + usual.var()) / 2)


@cache
def _entropies() -> tuple[Floats, Floats]:
    """Return each person's value on one day, and on another at each gain and lastly at none."""
    rng = random_stream(1, "cohorts")
    pole = 0.97 * np.exp(2j * np.pi * 10 / SFREQ)
    values = np.empty((GAINS + 2, PEOPLE))
    for person in range(PEOPLE):
        noise = rng.standard_normal((2, 2, SAMPLES, CHANNELS))
        background = lfilter([1], [1, -0.9], noise[0], axis=1)
        alpha = lfilter([0.3], np.poly([pole, pole.conjugate()]).real, noise[1], axis=1)
        levels = rng.normal(0, PERSON_SD) + rng.normal(0, DAY_SD, 2)
        recordings = [(0, 0), *((1, log_gain) for log_gain in (*LOG_GAINS, 0))]
        for row, (day, log_gain) in enumerate(recordings):
            x = background[day] + np.exp(levels[day] + log_gain) * alpha[day]
            values[row, person] = permutation_entropy.compute(x, SFREQ).mean()
    return values[0], values[1:]
