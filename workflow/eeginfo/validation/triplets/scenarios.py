"""The simulated studies on which the triplets' tests are calibrated."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.stats.calibration import LEVEL, TOLERATED, Scenario, null, planted
from eeginfo.studies.triplets.analysis import local_synchronisation, make_estimator, run_test
from eeginfo.studies.triplets.electrodes import individual_sums, redundancy_by_position
from eeginfo.studies.triplets.resection import marking
from eeginfo.studies.triplets.settings import Analysis
from eeginfo.studies.triplets.simulated_patients import GRID
from eeginfo.validation.triplets import grids
from eeginfo.validation.triplets.grids import Noise, paired, skewed, theta, white, windows_of

# The fewest surrogates that reach the level. More would add power, and time.
SETTINGS = Analysis(["gaussian", "binned"], 4, "equal_width", "shuffle", 39, 39, LEVEL)
REARRANGEMENTS = 399
ROWS, COLUMNS = np.array(GRID).T
RESECTIONS = {
    "central": np.isin(ROWS, [2, 3]) & np.isin(COLUMNS, [2, 3, 4]),
    "edge": np.isin(ROWS, [1, 2]) & np.isin(COLUMNS, [2, 3, 4]),
    "corner": np.isin(ROWS, [1, 2]) & np.isin(COLUMNS, [1, 2, 3]),
}

Windows = Callable[[Generator], list[Floats]]


def scenarios() -> Iterator[Scenario]:
    for family in (_surrogate_tests, _blocks, _resection):
        yield from family()


def _tested(
    windows: list[Floats], name: str, settings: Analysis, rng: Generator
) -> tuple[Floats, NDArray[np.bool_]]:
    estimator = make_estimator(name, windows, settings)
    ii = estimator.observed()[0]
    return ii, run_test(estimator, ii, settings.null_model, settings, rng).p_corrected <= LEVEL


def _finds(draw: Windows, among: slice, settings: Analysis, rng: Generator) -> dict[str, bool]:
    windows = draw(rng)
    return {
        name: bool(_tested(windows, name, settings, rng)[1][among].any())
        for name in settings.estimators
    }


def _null(case: str, draw: Windows, settings: Analysis, count: int, target: float) -> Scenario:
    trial = partial(_finds, draw, slice(None), settings)
    return null(settings.null_model, case, trial, count, target)


def _planted(case: str, draw: Windows, settings: Analysis, count: int) -> Scenario:
    return planted(settings.null_model, case, partial(_finds, draw, slice(1), settings), count)


def _grid(correlation: Floats, noise: Noise, count: int) -> Windows:
    return partial(windows_of, correlation, noise, count)


def _first_second(draw: Windows, rng: Generator) -> list[Floats]:
    return [draw(rng)[0][: grids.SFREQ]]


def _surrogate_tests() -> Iterator[Scenario]:
    for test in ("shuffle", "shift"):
        settings, apart = replace(SETTINGS, null_model=test), np.eye(8)
        yield _null("independent, white", _grid(apart, white, 1), settings, 800, LEVEL)
        yield _null("independent, skewed", _grid(apart, skewed, 1), settings, 800, LEVEL)
        count, target = (800, LEVEL) if test == "shift" else (100, math.nan)
        yield _null("independent, theta", _grid(apart, theta, 1), settings, count, target)
        # II is zero here, but the channels are not independent, which is what these two ask.
        yield _null("pairs, white", _grid(paired(8), white, 1), settings, 100, math.nan)
        draw = _grid(paired(8, (0.3, 0.3, 0.3)), white, 1)
        yield _planted("redundant 0.3, white", draw, settings, 100)


def _blocks() -> Iterator[Scenario]:
    settings = replace(SETTINGS, null_model="blocks")
    for noise in (white, skewed, theta, grids.drifting):
        yield _null(f"pairs, {noise.__name__}", _grid(paired(25), noise, 3), settings, 200, LEVEL)
    for noise in (theta, grids.drifting):
        short = partial(_first_second, _grid(paired(15), noise, 1))
        yield _null(f"pairs, {noise.__name__}, 1 s", short, settings, 200, LEVEL)
    # In a long recording, any bias that is left stands out.
    for noise in (theta, grids.drifting):
        case = f"pairs, {noise.__name__}, 60 windows"
        yield _null(case, _grid(paired(7), noise, 60), settings, 100, LEVEL)

    gaussian = replace(settings, estimators=["gaussian"])
    binned = replace(settings, estimators=["binned"], binning="equal_count")
    for noise in (white, theta, grids.drifting):
        case = f"three links that balance, {noise.__name__}"
        for own, balance in [(gaussian, grids.GAUSSIAN_BALANCE), (binned, grids.binned_balance())]:
            yield _null(case, _grid(paired(7, balance), noise, 3), own, 600, LEVEL)

    for case, triplet, noise in [
        ("redundant 0.1", (0.1, 0.1, 0.1), white),
        ("redundant 0.3", (0.3, 0.3, 0.3), white),
        ("synergetic 0.3", (0.3, 0.3, 0), white),
        ("synergetic 0.5", (0.5, 0.5, 0), white),
        ("redundant 0.7", (0.7, 0.7, 0.7), theta),
        ("synergetic 0.65", (0.65, 0.65, 0), theta),
    ]:
        draw = _grid(paired(25, triplet), noise, 3)
        yield _planted(f"{case}, {noise.__name__}", draw, settings, 100)


def _marks(
    windows: list[Floats], places: list[str], settings: Analysis, rng: Generator
) -> dict[str, bool]:
    maps = {"LSI": local_synchronisation(windows, GRID)}
    for name in settings.estimators:
        ii, significant = _tested(windows, name, settings, rng)
        redundancy = individual_sums(ii, significant, len(GRID))["redundancy"]
        maps[f"{name} R"] = redundancy, redundancy_by_position(ii, significant, GRID)
    return {
        f"{name}, {place}": marking(*both, RESECTIONS[place], GRID, rng, REARRANGEMENTS).p <= LEVEL
        for name, both in maps.items()
        for place in places
    }


def _resection() -> Iterator[Scenario]:
    def no_focus(spread: float, noise: Noise, test: str, rng: Generator) -> dict[str, bool]:
        windows = windows_of(grids.smooth(spread), noise, 1, rng)
        return _marks(windows, list(RESECTIONS), replace(SETTINGS, null_model=test), rng)

    def patches(rng: Generator) -> dict[str, bool]:
        windows = windows_of(grids.patchy(3, rng), white, 1, rng)
        return _marks(windows, list(RESECTIONS), SETTINGS, rng)

    def focus(spread: float, rng: Generator) -> dict[str, bool]:
        found: dict[str, bool] = {}
        for place, inside in RESECTIONS.items():
            windows = windows_of(grids.with_source(spread, inside.astype(float)), white, 1, rng)
            found |= _marks(windows, [place], SETTINGS, rng)
        return found

    for spread, noise, test in [
        *((spread, white, "shuffle") for spread in (1, 3, 8)),
        (3, theta, "shuffle"),
        (3, white, "blocks"),
        (3, theta, "blocks"),
    ]:
        case = f"smooth {spread}, {noise.__name__}, {test}"
        yield null("resection", case, partial(no_focus, spread, noise, test), 300, TOLERATED)
    yield null("resection", "patchy 3, white, shuffle", patches, 300, TOLERATED)
    for spread in (1, 3, 8):
        yield planted("resection", f"smooth {spread} and a source", partial(focus, spread), 40)
