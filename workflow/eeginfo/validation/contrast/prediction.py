"""The simulated studies on which the test of a gain in AUC is calibrated."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.prediction import Predictors, group_gain, paired_gain
from eeginfo.stats.prediction_information import nonlinear_terms
from eeginfo.stats.verdicts import LEVEL

# Log10 powers from delta to gamma: their means, their SD, and how an informative spectrum differs.
SPECTRUM = np.array([1.2, 0.9, 1.0, 0.5, 0.0])
SPREAD = 0.25
SHIFT = SPREAD * np.array([0.8, 0.3, -1.2, 0.0, 0.3])
MIX = np.array([-2.0, 1.0, 3.0, 0.0, 1.0]) / SPREAD
SIMULATIONS = 1000


def unrelated(bands: Floats) -> Floats:
    return np.zeros(len(bands))


def mixed(bands: Floats) -> Floats:
    return bands @ MIX


def relative_alpha(bands: Floats) -> Floats:
    """Return the relative alpha power in percent, so that the added noise is one point."""
    share: Floats = 10 ** bands[:, 2] / (10**bands).sum(axis=1)
    return 100 * share


def mean_frequency(bands: Floats) -> Floats:
    """Return the mean frequency in units of 0.1 Hz. It is none of the test's nonlinear terms."""
    hertz: Floats = 10**bands @ [2.5, 6, 10.5, 21, 38] / (10**bands).sum(axis=1)
    return 10 * hertz


@dataclass(frozen=True)
class Study:
    """Two sides whose measure is `from_bands` plus noise.

    The first side's SD is multiplied by `ratio`, and `effect` is added to its measure. If the
    spectrum is `informative`, its bands are shifted too.
    """

    from_bands: Callable[[Floats], Floats] = unrelated
    informative: bool = True
    skewed: bool = False
    ratio: float = 1
    effect: float = 0

    def first(self, rng: Generator, n: int) -> Predictors:
        mean = SPECTRUM + SHIFT if self.informative else SPECTRUM
        bands = mean + self.ratio * _deviations(rng, n)
        noise = rng.exponential(size=n) - 1 if self.skewed else rng.normal(size=n)
        measure = self.from_bands(bands) + self.ratio * noise + self.effect
        return Predictors(measure, bands, nonlinear_terms(bands))

    def second(self, rng: Generator, n: int) -> Predictors:
        return replace(self, informative=False, ratio=1, effect=0).first(rng, n)


def _deviations(rng: Generator, n: int) -> Floats:
    """Draw deviations from the mean spectrum, with a correlation of 0.5 between any two bands."""
    return SPREAD * (rng.normal(size=(n, len(SPECTRUM))) + rng.normal(size=(n, 1))) / np.sqrt(2)


NULLS = {
    "nothing informative": Study(informative=False),
    "noise": Study(),
    "mix of the bands": Study(mixed),
    "relative power": Study(relative_alpha),
    "mean frequency": Study(mean_frequency),
    "skewed noise": Study(skewed=True),
}


def scenarios() -> Iterator[Scenario]:
    yield from _paired()
    yield from _groups()


def _paired() -> Iterator[Scenario]:
    def gains(study: Study, n: int, rng: Generator) -> bool:
        return paired_gain(study.first(rng, n), study.second(rng, n), rng).p <= LEVEL

    test = "gain in AUC, paired"
    for n in (12, 16, 60):
        for case, study in NULLS.items():
            yield null(test, f"{case}, n = {n}", partial(gains, study, n), SIMULATIONS)
    # With unequal spreads, the differences themselves are skewed.
    for n in (16, 60):
        trial = partial(gains, Study(informative=False, skewed=True, ratio=3), n)
        yield null(test, f"skewed differences, n = {n}", trial, SIMULATIONS, TOLERATED)
    for n in (16, 30, 60):
        trial = partial(gains, Study(mixed, effect=1.5 * np.sqrt(2)), n)
        yield planted(test, f"1.5 beyond the bands, n = {n}", trial, 400)


def _groups() -> Iterator[Scenario]:
    def gains(study: Study, sizes: tuple[int, int], rng: Generator) -> bool:
        first, second = study.first(rng, sizes[0]), study.second(rng, sizes[1])
        return group_gain(first, second, rng, rng).p <= LEVEL

    test = "gain in AUC, groups"
    for sizes, ratio in [((6, 6), 1), ((8, 24), 3), ((8, 24), 1 / 3), ((46, 46), 3)]:
        for case, study in NULLS.items():
            trial = partial(gains, replace(study, ratio=ratio), sizes)
            name = f"{case}, {sizes[0]} v {sizes[1]}, SD ratio {ratio:.2g}"
            yield null(test, name, trial, SIMULATIONS, TOLERATED if study.skewed else LEVEL)
    for sizes in [(8, 24), (16, 16), (46, 46)]:
        trial = partial(gains, Study(mixed, effect=1.5), sizes)
        yield planted(test, f"1.5 beyond the bands, {sizes[0]} v {sizes[1]}", trial, 400)
