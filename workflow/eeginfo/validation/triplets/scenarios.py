"""The simulated studies on which the triplets' tests are calibrated."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.triplets.analysis import local_synchronisation, make_estimator, run_test
from eeginfo.studies.triplets.electrodes import electrode_sums, redundancy_by_position
from eeginfo.studies.triplets.resection import resection_test
from eeginfo.studies.triplets.settings import Analysis
from eeginfo.studies.triplets.simulation import GRID
from eeginfo.validation.triplets import grids
from eeginfo.validation.triplets.grids import Noise, draw_windows, paired, skewed, theta, white

# The fewest surrogates that reach the level. More would add power, and time.
SETTINGS = Analysis(["gaussian", "binned"], 4, "equal_width", "shuffle", 39, 39, LEVEL)
PERMUTATIONS = 399
ROWS, COLUMNS = np.array(GRID).T
RESECTIONS = {
    "central": np.isin(ROWS, [2, 3]) & np.isin(COLUMNS, [2, 3, 4]),
    "edge": np.isin(ROWS, [1, 2]) & np.isin(COLUMNS, [2, 3, 4]),
    "corner": np.isin(ROWS, [1, 2]) & np.isin(COLUMNS, [1, 2, 3]),
}

DrawWindows = Callable[[Generator], list[Floats]]


def scenarios() -> Iterator[Scenario]:
    yield from _surrogate_scenarios()
    yield from _blocks_scenarios()
    yield from _resection_scenarios()


def _test_triplets(
    windows: list[Floats], name: str, settings: Analysis, rng: Generator
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return each triplet's II by the named estimator, and whether it is significant."""
    estimator = make_estimator(name, windows, settings)
    ii = estimator.observed()[0]
    return ii, run_test(estimator, ii, settings.null_model, settings, rng).p_corrected <= LEVEL


def _any_significant(
    draw: DrawWindows, among: slice, settings: Analysis, rng: Generator
) -> dict[str, bool]:
    """Simulate a recording, and say for each estimator if a triplet in `among` is significant."""
    windows = draw(rng)
    return {
        name: bool(_test_triplets(windows, name, settings, rng)[1][among].any())
        for name in settings.estimators
    }


def _null(case: str, draw: DrawWindows, settings: Analysis, count: int, target: float) -> Scenario:
    trial = partial(_any_significant, draw, slice(None), settings)
    return null(settings.null_model, case, trial, count, target)


def _planted(case: str, draw: DrawWindows, settings: Analysis, count: int) -> Scenario:
    """Return a scenario that measures the power for the first triplet."""
    return planted(
        settings.null_model, case, partial(_any_significant, draw, slice(1), settings), count
    )


def _grid(correlation: Floats, noise: Noise, count: int) -> DrawWindows:
    return partial(draw_windows, correlation, noise, count)


def _first_second(draw: DrawWindows, rng: Generator) -> list[Floats]:
    """Draw a recording, and cut it to its first second."""
    return [draw(rng)[0][: grids.SFREQ]]


def _surrogate_scenarios() -> Iterator[Scenario]:
    independent = np.eye(8)
    for test in ("shuffle", "shift"):
        settings = replace(SETTINGS, null_model=test)
        yield _null("independent, white", _grid(independent, white, 1), settings, 800, LEVEL)
        yield _null("independent, skewed", _grid(independent, skewed, 1), settings, 800, LEVEL)
        count, target = (800, LEVEL) if test == "shift" else (100, math.nan)
        yield _null("independent, theta", _grid(independent, theta, 1), settings, count, target)
        # II is zero here, but the channels are not independent, which is what these tests assume.
        yield _null("pairs, white", _grid(paired(8), white, 1), settings, 100, math.nan)
        draw = _grid(paired(8, (0.3, 0.3, 0.3)), white, 1)
        yield _planted("redundant 0.3, white", draw, settings, 100)


def _blocks_scenarios() -> Iterator[Scenario]:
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
        for estimator_settings, balance in [
            (gaussian, grids.GAUSSIAN_BALANCE),
            (binned, grids.binned_balance()),
        ]:
            yield _null(case, _grid(paired(7, balance), noise, 3), estimator_settings, 600, LEVEL)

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


def _resection_significant(
    windows: list[Floats], places: list[str], settings: Analysis, rng: Generator
) -> dict[str, bool]:
    """Say for each map and each of these `RESECTIONS` whether the resection test rejects."""
    maps = {"LSI": local_synchronisation(windows, GRID)}
    for name in settings.estimators:
        ii, significant = _test_triplets(windows, name, settings, rng)
        redundancy = electrode_sums(ii, significant, len(GRID))["redundancy"]
        maps[f"{name} R"] = redundancy, redundancy_by_position(ii, significant, GRID)
    rejections = {}
    for name, (values, by_position) in maps.items():
        for place in places:
            test = resection_test(values, by_position, RESECTIONS[place], GRID, rng, PERMUTATIONS)
            rejections[f"{name}, {place}"] = test.p <= LEVEL
    return rejections


def _resection_scenarios() -> Iterator[Scenario]:
    def no_focus(spread: float, noise: Noise, test: str, rng: Generator) -> dict[str, bool]:
        windows = draw_windows(grids.smooth(spread), noise, 1, rng)
        return _resection_significant(
            windows, list(RESECTIONS), replace(SETTINGS, null_model=test), rng
        )

    def patches(rng: Generator) -> dict[str, bool]:
        windows = draw_windows(grids.patchy(3, rng), white, 1, rng)
        return _resection_significant(windows, list(RESECTIONS), SETTINGS, rng)

    def focus(spread: float, rng: Generator) -> dict[str, bool]:
        rejections: dict[str, bool] = {}
        for place, inside in RESECTIONS.items():
            windows = draw_windows(grids.with_source(spread, inside.astype(float)), white, 1, rng)
            rejections |= _resection_significant(windows, [place], SETTINGS, rng)
        return rejections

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
