"""The simulated studies on which the tests of a map are calibrated."""

from collections.abc import Iterator
from functools import partial

from numpy.random import Generator

from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.max_t import group_max_t, paired_max_t
from eeginfo.stats.verdicts import LEVEL
from eeginfo.validation.contrast import groups, paired

PERMUTATIONS = 400


def scenarios() -> Iterator[Scenario]:
    def pairs_pass(scores: paired.Scores, rng: Generator) -> bool:
        return bool(paired_max_t(scores(rng, 16).T, PERMUTATIONS, rng).p_corrected.min() <= LEVEL)

    def groups_pass(study: groups.Study, rng: Generator) -> bool:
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
