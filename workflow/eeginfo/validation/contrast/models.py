"""The simulated studies on which the models and the associations are calibrated."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.coding import Term, factor_terms
from eeginfo.stats.correlation import between_subjects, within_subjects
from eeginfo.stats.linear_model import term_tests
from eeginfo.stats.verdicts import LEVEL

# A score and a measure, each as subjects x conditions.
Pair = tuple[Floats, Floats]


@dataclass(frozen=True)
class Study:
    """Each group's size and relative SD (`spreads`), and each condition's SD (`noise`)."""

    sizes: tuple[int, ...]
    spreads: tuple[float, ...] = (1,)
    noise: tuple[float, ...] = (1, 1)
    missing: float = 0
    skewed: bool = False
    covariate: bool = False
    effect: float = 0


UNEVEN = (0.3, 1, 3)
NULL_STUDIES = {
    "n = 7, 3 uneven conditions": Study((7,), noise=UNEVEN),
    "n = 7, 3 uneven conditions, skewed": Study((7,), noise=UNEVEN, skewed=True),
    "n = 10, 3 uneven conditions, 20% missing": Study((10,), noise=UNEVEN, missing=0.2),
    "6 v 18, SD 3 v 1": Study((6, 18), (3, 1), covariate=True),
    "6 v 18, SD 1 v 3": Study((6, 18), (1, 3), covariate=True),
    "6 v 18, SD 3 v 1, skewed": Study((6, 18), (3, 1), skewed=True),
    "3 v 18, SD 3 v 1": Study((3, 18), (3, 1)),
    "6 v 18, SD 3 v 1, 3 uneven conditions, 15% missing": Study((6, 18), (3, 1), UNEVEN, 0.15),
    "6 v 10 v 18, SD 3 v 1 v 1, 3 conditions": Study((6, 10, 18), (3, 1, 1), (1, 1, 1)),
    "6 v 18, SD 3 v 1, 1 condition": Study((6, 18), (3, 1), (1,), covariate=True),
}


def scenarios() -> Iterator[Scenario]:
    for case, study in NULL_STUDIES.items():
        yield null("model", case, partial(_significant_terms, study), 2000, TOLERATED)
    study = Study((12, 12), covariate=True, effect=1)
    yield planted("model", "12 v 12, every effect 1", partial(_significant_terms, study), 400)
    yield from _associations()


def _noise(rng: Generator, shape: tuple[int, int], skewed: bool = False) -> Floats:
    """Draw noise with mean 0 and SD 1, which is normal or has a skewness of 1."""
    return (rng.gamma(4, size=shape) - 4) / 2 if skewed else rng.normal(size=shape)


def _significant_terms(study: Study, rng: Generator) -> dict[str, bool]:
    groups, conditions = len(study.sizes), len(study.noise)
    group_codes = np.repeat(np.arange(groups), study.sizes)
    n = len(group_codes)
    values = _noise(rng, (n, conditions), study.skewed) * study.noise
    values += _noise(rng, (n, 1), study.skewed)
    values *= np.resize(study.spreads, groups)[group_codes, None]
    values += 2 * study.effect * np.outer(group_codes, np.arange(conditions))
    terms = factor_terms(conditions, group_codes, groups if groups > 1 else 0)
    if study.covariate:
        age = rng.normal(size=n) + group_codes
        values += study.effect * age[:, None]
        terms.append(Term("covariate", age[:, None, None]))
    values[rng.random(values.shape) < study.missing] = np.nan
    tests = term_tests(values, terms, group_codes)
    return {term.name: test.p <= LEVEL for term, test in zip(terms, tests, strict=True)}


def _linear(n: int, conditions: int, slope: float, rng: Generator) -> Pair:
    score = _noise(rng, (n, conditions))
    return score, slope * score + _noise(rng, score.shape)


def _skewed(n: int, conditions: int, rng: Generator) -> Pair:
    return rng.exponential(size=(n, conditions)), rng.exponential(size=(n, conditions))


def _heteroscedastic(n: int, rng: Generator) -> Pair:
    score = _noise(rng, (n, 1))
    return score, score * _noise(rng, score.shape)


def _unequal_groups(rng: Generator) -> Pair:
    spread = np.repeat([3, 1], [6, 18])[:, None]
    return spread * _noise(rng, (24, 1)), spread * _noise(rng, (24, 1))


def _rare_score(rng: Generator) -> Pair:
    score = np.repeat([1.0, 0.0], [3, 18])[:, None]
    return score, (1 + 2 * score) * _noise(rng, score.shape)


def _lacking_conditions(rng: Generator) -> Pair:
    score, measure = (values + np.array([0, 5, 10]) for values in _linear(16, 3, 0, rng))
    return score, np.where(rng.random(score.shape) < 0.3, np.nan, measure)


def _random_slopes(n: int, conditions: int, rng: Generator) -> Pair:
    score = _noise(rng, (n, conditions)) + np.arange(conditions)
    return score, score * _noise(rng, (n, 1)) + _noise(rng, score.shape)


def _uneven_conditions(rng: Generator) -> Pair:
    score, measure = _linear(7, 3, 0, rng)
    return score * UNEVEN, measure * UNEVEN


def _unequal_changes(rng: Generator) -> Pair:
    score, measure = _unequal_groups(rng)
    return score * [0, 1], measure * [0, 1]


def _associations() -> Iterator[Scenario]:
    def is_significant(level: str, draw: Callable[[Generator], Pair], rng: Generator) -> bool:
        correlate = between_subjects if level == "between" else within_subjects
        return correlate(*draw(rng), 1 - LEVEL).p <= LEVEL

    def significant_given_group(slope: float, spread: float, rng: Generator) -> bool:
        group_codes = np.repeat([1, 0], [6, 18])
        scale, shift = np.where(group_codes, spread, 1)[:, None], 3 * group_codes[:, None]
        score, measure = (scale * values + shift for values in _linear(24, 1, slope, rng))
        return between_subjects(score, measure, 1 - LEVEL, group_codes).p <= LEVEL

    def significant_despite_interaction(rng: Generator) -> bool:
        group_codes = np.repeat([1, 0], 12)
        score, measure = (
            values + np.outer(group_codes, [0, 6]) for values in _linear(24, 2, 0, rng)
        )
        measure[rng.random(measure.shape) < 0.3] = np.nan
        return between_subjects(score, measure, 1 - LEVEL, group_codes).p <= LEVEL

    nulls: dict[str, dict[str, Callable[[Generator], Pair]]] = {
        "between": {
            "normal, n = 7": partial(_linear, 7, 1, 0),
            "skewed, n = 16": partial(_skewed, 16, 1),
            "spread grows with the score, n = 24": partial(_heteroscedastic, 24),
            "6 v 18, SD 3 v 1": _unequal_groups,
            "a score of 1 in 3 and 0 in 18, SD 3 v 1": _rare_score,
            "condition effects, 30% missing, n = 16": _lacking_conditions,
        },
        "within": {
            "normal, n = 7, 3 conditions": partial(_linear, 7, 3, 0),
            "skewed, n = 16, 2 conditions": partial(_skewed, 16, 2),
            "own slopes, n = 7, 3 conditions": partial(_random_slopes, 7, 3),
            "own slopes, n = 16, 2 conditions": partial(_random_slopes, 16, 2),
            "n = 7, 3 uneven conditions": _uneven_conditions,
            "6 v 18, SD 3 v 1": _unequal_changes,
        },
    }
    for level, cases in nulls.items():
        test = f"association, {level}"
        for case, draw in cases.items():
            yield null(test, case, partial(is_significant, level, draw), 4000, TOLERATED)
        trial = partial(is_significant, level, partial(_linear, 24, 2, 0.75))
        yield planted(test, "r = 0.6, n = 24", trial, 400)
    test = "association, given group"
    for spread in (1, 3):
        trial = partial(significant_given_group, 0, spread)
        yield null(test, f"6 v 18, SD {spread} v 1", trial, 4000, TOLERATED)
    case = "one group changes in both, 30% missing, 12 v 12"
    yield null(test, case, significant_despite_interaction, 4000, TOLERATED)
    yield planted(test, "r = 0.6, 6 v 18", partial(significant_given_group, 0.75, 1), 400)
