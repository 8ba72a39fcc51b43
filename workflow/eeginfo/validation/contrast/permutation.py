"""The simulated studies on which the tests of maps, verdicts and equivalence are calibrated."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

from eeginfo.stats.adjusted import adjusted_effects
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.max_t import group_max_t, paired_max_t
from eeginfo.stats.permutation import Regression, permutation_tests
from eeginfo.stats.verdicts import LEVEL
from eeginfo.validation.contrast import groups, paired
from eeginfo.validation.contrast.groups import Study

PERMUTATIONS = 400
SMALLEST_EFFECT = 0.8


def scenarios() -> Iterator[Scenario]:
    for family in (_maps, _verdicts, _equivalence):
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
    for study in groups.nulls_of_size((4, 12)) + groups.NULLS:
        yield null(test, str(study), partial(_passes, study, 0), 1000, TOLERATED)
    for study in groups.NULLS[:8]:
        yield null(test, f"{study}, by a covariate", partial(_passes, study, 1), 1000, TOLERATED)
    for study in groups.PLANTED:
        yield planted(test, str(study), partial(_passes, study, 0), 400)


def _equivalence() -> Iterator[Scenario]:
    test = "equivalence, groups"
    for study in groups.NULLS[4:]:
        # The pooled SD, which is the unit of the bound.
        spread = np.sqrt(np.average([study.ratio**2, 1], weights=np.subtract(study.sizes, 1)))
        at_the_bound = replace(study, effect=round(SMALLEST_EFFECT * spread, 3))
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
    corrected = permutation_tests([_regression(study, slope, rng)], PERMUTATIONS, rng).p_corrected
    # For power only the first measure counts. Under the null, any measure does.
    return bool((corrected[: 1 if study.effect else None] <= LEVEL).any())


def _groups_are_equivalent(study: Study, rng: Generator) -> bool:
    return bool(
        adjusted_effects(_regression(study, 0, rng)).equivalence_p(SMALLEST_EFFECT)[0] <= LEVEL
    )


def _pairs_are_equivalent(effect: float, n: int, rng: Generator) -> bool:
    sample = Regression(np.arange(n), rng.normal(effect, 1, (n, 1)), None, np.empty((n, 0)))
    return bool(adjusted_effects(sample).equivalence_p(SMALLEST_EFFECT)[0] <= LEVEL)
