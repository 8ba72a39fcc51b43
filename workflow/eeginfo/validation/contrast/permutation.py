"""The simulated studies on which the tests of maps, verdicts and equivalence are calibrated."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.stats.adjusted import adjusted_effects
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.max_t import group_max_t, paired_max_t
from eeginfo.stats.permutation import permutation_tests
from eeginfo.stats.regression import Regression
from eeginfo.stats.verdicts import LEVEL, POWER
from eeginfo.validation.contrast import groups, paired
from eeginfo.validation.contrast.groups import Study

PERMUTATIONS = 400
SMALLEST_EFFECT = 0.8
ROWS = 9

# Draws the paired differences of this many subjects, as subjects x rows.
Differences = Callable[[Generator, int], Floats]


def scenarios() -> Iterator[Scenario]:
    for family in (_maps, _verdicts, _few_pairs, _intervals, _equivalence):
        yield from family()


def _maps() -> Iterator[Scenario]:
    def pairs_pass(scores: paired.Scores, rng: Generator) -> bool:
        return bool(paired_max_t(scores(rng, 16).T, PERMUTATIONS, rng).p_corrected.min() <= LEVEL)

    def groups_pass(study: Study, rng: Generator) -> bool:
        first, second = (group.T for group in study.draw(rng))
        return bool(group_max_t(first, second, PERMUTATIONS, rng).p_corrected.min() <= LEVEL)

    test = "map, paired"
    nulls: dict[str, paired.Scores] = {
        "normal": partial(paired.normal, correlation=0.5),
        "skewed in both conditions": lambda rng, n: paired.skewed(rng, n) - paired.skewed(rng, n),
    }
    for case, scores in nulls.items():
        yield null(test, f"{case}, n = 16", partial(pairs_pass, scores), 2000)
    effect = partial(paired.normal, effect=0.8, correlation=0.5)
    yield planted(test, "0.8, n = 16", partial(pairs_pass, effect), 200)

    test = "map, groups"
    for study in groups.nulls_of_size((4, 12)) + groups.NULLS:
        yield null(test, str(study), partial(groups_pass, study), 1000, TOLERATED)
    for study in groups.PLANTED:
        yield planted(test, str(study), partial(groups_pass, study), 200)


def _verdicts() -> Iterator[Scenario]:
    test = "verdict's test, groups"
    few = [study for sizes in [(5, 4), (7, 7), (4, 12)] for study in groups.nulls_of_size(sizes)]
    for study in few + groups.NULLS:
        yield null(test, str(study), partial(_passes, study, 0), 1000, TOLERATED)
    for study in groups.NULLS[:8]:
        yield null(test, f"{study}, by a covariate", partial(_passes, study, 1), 1000, TOLERATED)
    for study in [Study((5, 4), effect=4), Study((7, 7), effect=2), *groups.PLANTED]:
        yield planted(test, str(study), partial(_passes, study, 0), 400)


def _few_pairs() -> Iterator[Scenario]:
    def normal(rng: Generator, n: int) -> Floats:
        return rng.normal(size=(n, ROWS))

    def skewed(rng: Generator, n: int) -> Floats:
        return rng.exponential(size=(n, ROWS)) - 1

    def passes(draw: Differences, n: int, effect: float, rng: Generator) -> bool:
        values = draw(rng, n) + effect * np.eye(1, ROWS)
        return _has_finding(_pairs(values), rng, first_only=bool(effect))

    test = "verdict's test, paired"
    shapes: dict[str, Differences] = {
        "normal": normal,
        "skewed in both conditions": lambda rng, n: skewed(rng, n) - skewed(rng, n),
    }
    for n in (5, 7, 10, 16):
        for case, draw in shapes.items():
            yield null(test, f"{case}, n = {n}", partial(passes, draw, n, 0), 1000, TOLERATED)
        # Flipping signs tests for symmetry, so no level is claimed for a skewed difference.
        yield null(test, f"skewed, n = {n}", partial(passes, skewed, n, 0), 1000, np.nan)
    for n in (6, 7, 8):
        yield planted(test, f"2 in one of nine, n = {n}", partial(passes, normal, n, 2), 400)
    for n in (7, 16, 40):
        any_spread = adjusted_effects(_pairs(np.arange(n, dtype=float)[:, None]))
        effect = float(any_spread.detectable(np.array(LEVEL / ROWS), POWER)[0])
        case = f"the detectable effect, n = {n}"
        yield planted(test, case, partial(passes, normal, n, effect), 400)


def _intervals() -> Iterator[Scenario]:
    def misses(regression: Regression, effect: float) -> bool:
        low, high = adjusted_effects(regression).interval(1 - LEVEL)
        return not low[0] <= effect <= high[0]

    def misses_in_pairs(n: int, effect: float, rng: Generator) -> bool:
        return misses(_pairs(rng.normal(effect, 1, (n, 1))), effect)

    def misses_in_groups(study: Study, rng: Generator) -> bool:
        return misses(_regression(study, 0, rng), study.effect / _pooled_sd(study))

    test = "coverage, verdict's interval"
    for effect in (0, 2):
        for n in (7, 16):
            trial = partial(misses_in_pairs, n, effect)
            yield null(test, f"{effect}, {n} pairs", trial, 2000)
        for sizes, ratio in product([(5, 4), (10, 30)], [1, 3]):
            study = Study(sizes, ratio, effect=effect)
            yield null(test, str(study), partial(misses_in_groups, study), 2000, TOLERATED)


def _equivalence() -> Iterator[Scenario]:
    test = "equivalence, groups"
    for study in groups.NULLS[4:]:
        at_the_bound = replace(study, effect=round(SMALLEST_EFFECT * _pooled_sd(study), 3))
        yield null(
            test, str(at_the_bound), partial(_groups_are_equivalent, at_the_bound), 2000, TOLERATED
        )
    for study in groups.NULLS[4::4]:
        yield planted(test, str(study), partial(_groups_are_equivalent, study), 400)

    test = "equivalence, paired"
    for n in (12, 30):
        yield null(
            test, f"at the bound, n = {n}", partial(_pairs_are_equivalent, SMALLEST_EFFECT, n), 2000
        )
        yield planted(test, f"no effect, n = {n}", partial(_pairs_are_equivalent, 0, n), 400)


def _regression(study: Study, slope: float, rng: Generator) -> Regression:
    """Draw a study. With a slope, all measures depend on a covariate that differs by 1.5 SDs."""
    values = np.hstack(study.draw(rng)).T
    is_first = np.arange(len(values)) < study.sizes[0]
    covariates = rng.normal(1.5 * is_first)[:, None]
    values = values + slope * covariates
    return Regression(
        np.arange(len(values)), values, is_first, covariates if slope else covariates[:, :0]
    )


def _passes(study: Study, slope: float, rng: Generator) -> bool:
    return _has_finding(_regression(study, slope, rng), rng, first_only=bool(study.effect))


def _has_finding(regression: Regression, rng: Generator, first_only: bool) -> bool:
    """Tell whether a row passes the test, with an interval that excludes zero.

    For power only the first row counts. Under the null, any row does.
    """
    corrected = permutation_tests([regression], PERMUTATIONS, rng).p_corrected
    passes = (corrected <= LEVEL) & (adjusted_effects(regression).p <= LEVEL)
    return bool(passes[0] if first_only else passes.any())


def _pairs(differences: Floats) -> Regression:
    return Regression(np.arange(len(differences)), differences, None, differences[:, :0])


def _pooled_sd(study: Study) -> float:
    return float(np.sqrt(np.average([study.ratio**2, 1], weights=np.subtract(study.sizes, 1))))


def _groups_are_equivalent(study: Study, rng: Generator) -> bool:
    return bool(
        adjusted_effects(_regression(study, 0, rng)).equivalence_p(SMALLEST_EFFECT)[0] <= LEVEL
    )


def _pairs_are_equivalent(effect: float, n: int, rng: Generator) -> bool:
    sample = _pairs(rng.normal(effect, 1, (n, 1)))
    return bool(adjusted_effects(sample).equivalence_p(SMALLEST_EFFECT)[0] <= LEVEL)
