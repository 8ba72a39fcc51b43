"""The simulated studies on which the comparisons of groups are calibrated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.inference.unadjusted import conventional_test
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.effect_differences import compare_effects
from eeginfo.stats.effects import estimate_group_effect
from eeginfo.stats.groups import hedges_g
from eeginfo.stats.multicomp import holm
from eeginfo.stats.outliers import group_fences
from eeginfo.stats.verdicts import DIRECTIONAL, LEVEL
from eeginfo.studies.contrast.robustness.surrogates import unexplained_effect
from eeginfo.validation.contrast import paired
from eeginfo.validation.contrast.paired import HALVES, MEASURES, RESAMPLING, SKEWED_TARGET


@dataclass(frozen=True)
class Study:
    """Two groups. The first has mean `effect` and SD `ratio`, and the second mean 0 and SD 1."""

    sizes: tuple[int, int]
    ratio: float = 1
    skewed: bool = False
    effect: float = 0

    def draw(self, rng: Generator) -> list[Floats]:
        """Return each group's values as measures x subjects."""
        scores = paired.skewed if self.skewed else partial(paired.normal, correlation=0.3)
        return [self.effect + self.ratio * scores(rng, self.sizes[0]), scores(rng, self.sizes[1])]

    def __str__(self) -> str:
        shape = ", skewed" if self.skewed else ""
        effect = f"{self.effect}, " if self.effect else ""
        return f"{effect}{self.sizes[0]} v {self.sizes[1]}, SD ratio {self.ratio:.2g}{shape}"


SIZES = [(10, 10), (10, 30), (30, 90)]
SHAPES = [(1, False), (3, False), (1 / 3, False), (1, True)]
NULLS = [Study(sizes, ratio, skewed) for sizes in SIZES for ratio, skewed in SHAPES]
PLANTED = [Study(sizes, effect=1) for sizes in SIZES]


def nulls_of_size(sizes: tuple[int, int]) -> list[Study]:
    """Return a study without an effect for each of the SHAPES."""
    return [Study(sizes, ratio, skewed) for ratio, skewed in SHAPES]


def scenarios() -> Iterator[Scenario]:
    for family in (_tests, _verdicts, _ranking):
        yield from family()


def _screened(groups: list[Floats]) -> list[Floats]:
    """Drop the subjects whom the default outlier screen excludes, using all measures."""
    fences = np.array([group_fences(measure, 1.5) for measure in zip(*groups, strict=True)])
    screened = []
    for index, group in enumerate(groups):
        flagged = (group < fences[:, index, :1]) | (group > fences[:, index, 1:])
        screened.append(group[:, flagged.mean(axis=0) <= 0.5])
    return screened


def _tests() -> Iterator[Scenario]:
    def passes(study: Study, screen: bool, rng: Generator) -> bool:
        groups = _screened(study.draw(rng)) if screen else study.draw(rng)
        corrected = holm([conventional_test(measure).p for measure in zip(*groups, strict=True)])
        return bool((corrected[: 1 if study.effect else MEASURES] <= LEVEL).any())

    test = "groups with Holm"
    small = nulls_of_size((4, 12)) + nulls_of_size((8, 24))
    for study in small + NULLS:
        yield null(test, str(study), partial(passes, study, False), 2000, TOLERATED)
    for study in NULLS[4:8]:
        yield null(test, f"{study}, screened", partial(passes, study, True), 1000, TOLERATED)
    for study in PLANTED:
        yield planted(test, str(study), partial(passes, study, False), 400)


def _verdicts() -> Iterator[Scenario]:
    def is_clear(study: Study, rng: Generator) -> bool:
        first, second = (group[0] for group in study.draw(rng))
        return (
            estimate_group_effect(first, second, rng, RESAMPLING.resamples).verdict in DIRECTIONAL
        )

    def has_rest(study: Study, rng: Generator) -> bool:
        predicted = [group[0] for group in replace(study, effect=0.8).draw(rng)]
        observed = [group + rest[0] for group, rest in zip(predicted, study.draw(rng), strict=True)]
        return unexplained_effect(observed, predicted, rng, RESAMPLING).verdict in DIRECTIONAL

    for test, trial, nulls, count in [
        ("interval verdict, groups", is_clear, NULLS, 2000),
        ("surrogates' rest, groups", has_rest, NULLS[4:8], 1000),
    ]:
        for study in nulls:
            target = SKEWED_TARGET if study.skewed else TOLERATED
            yield null(test, str(study), partial(trial, study), count, target)
        for study in PLANTED:
            yield planted(test, str(study), partial(trial, study), 200)


def _ranking() -> Iterator[Scenario]:
    def effects_differ(study: Study, ahead: float, rng: Generator) -> bool:
        first, second = study.draw(rng)
        first[0] += ahead
        p = compare_effects([first, second], hedges_g, HALVES, RESAMPLING.confidence, rng).p
        corrected = holm(p[np.triu_indices(MEASURES, 1)])
        return bool((corrected[: MEASURES - 1 if ahead else None] <= LEVEL).any())

    test = "ranking, groups"
    for study in NULLS:
        equal = replace(study, effect=1)
        yield null(test, str(equal), partial(effects_differ, equal, 0), 600, TOLERATED)
    for study in PLANTED:
        yield planted(test, f"3 against {study}", partial(effects_differ, study, 2), 200)
