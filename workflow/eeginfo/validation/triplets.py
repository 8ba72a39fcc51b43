"""The simulated grids and studies on which the triplets' tests are calibrated.

A recording is a list of windows, each as samples x contacts.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import optimize, signal

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.triplets.analysis import local_synchronisation, make_estimator, run_test
from eeginfo.studies.triplets.electrodes import electrode_sums, redundancy_by_position
from eeginfo.studies.triplets.estimators import Binned
from eeginfo.studies.triplets.grid import squared_distances
from eeginfo.studies.triplets.resection import resection_test
from eeginfo.studies.triplets.settings import Analysis
from eeginfo.studies.triplets.simulation import GRID
from eeginfo.validation.triplets_states import state_scenarios

SFREQ, WINDOW = 200, 2000
# Samples that are dropped while the theta filter settles.
MARGIN = 400
THETA = signal.butter(4, [4, 7], "bandpass", fs=SFREQ, output="sos")
LINK = 0.5
# Three correlations at which II is zero: one pair's partial correlation is minus its own.
GAUSSIAN_BALANCE = (LINK, LINK, LINK**2 / (2 - LINK**2))

# Draws independent channels of about unit variance, as samples x channels. The name of such a
# function appears in calibration.tsv and seeds its scenarios, so renaming it changes the results.
Noise = Callable[[Generator, int, int], Floats]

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


def white(rng: Generator, samples: int, channels: int) -> Floats:
    return rng.standard_normal((samples, channels))


def skewed(rng: Generator, samples: int, channels: int) -> Floats:
    return rng.exponential(size=(samples, channels)) - 1


def theta(rng: Generator, samples: int, channels: int) -> Floats:
    x = signal.sosfilt(THETA, rng.standard_normal((channels, samples + MARGIN)))[:, MARGIN:]
    return x.T / x.std()


def drifting(rng: Generator, samples: int, channels: int) -> Floats:
    """Draw AR(1) noise with a time constant of one second, like an unfiltered recording."""
    steps = rng.standard_normal((channels, samples + WINDOW))
    x = signal.lfilter([1], [1, 1 / SFREQ - 1], steps)[:, WINDOW:]
    return x.T / x.std()


def draw_windows(correlation: Floats, noise: Noise, count: int, rng: Generator) -> list[Floats]:
    """Draw `count` windows of noise, mixed to have this correlation matrix."""
    x = noise(rng, count * WINDOW, len(correlation)) @ np.linalg.cholesky(correlation).T
    return np.split(x, count)


def paired(contacts: int, triplet: tuple[float, float, float] = (0, 0, 0)) -> Floats:
    """Return a correlation matrix in which only the first triplet can have Gaussian II.

    `triplet` holds the correlations of the first three contacts. The others come in correlated
    pairs.
    """
    correlation = np.eye(contacts)
    first = np.arange(3, contacts - 1, 2)
    correlation[first, first + 1] = 0.7
    correlation[[0, 0, 1], [1, 2, 2]] = triplet
    return np.maximum(correlation, correlation.T)


@cache
def binned_balance() -> tuple[float, float, float]:
    """Return three correlations at which II is zero in four bins of equal count."""
    x = white(random_stream(0, "balance"), 1_000_000, 3)

    def ii(third: float) -> float:
        mixed = x @ np.linalg.cholesky(paired(3, (LINK, LINK, third))).T
        return float(Binned([mixed], equal_count=True).observed()[0][0])

    return LINK, LINK, optimize.brentq(ii, 0.1, 0.2, xtol=1e-4)


def smooth(spread: float) -> Floats:
    """Return correlations that fall with distance, to a half at a squared distance of `spread`."""
    return 1 / (1 + squared_distances(GRID) / spread)


def patchy(spread: float, rng: Generator) -> Floats:
    """Return smooth correlations with random patches of stronger and weaker coupling."""
    field = np.linalg.cholesky(smooth(2)) @ rng.standard_normal(len(GRID))
    gains = 0.7 + 0.25 * np.tanh(field)
    return smooth(spread) * np.outer(gains, gains) + np.diag(1 - gains**2)


def with_source(spread: float, under: Floats) -> Floats:
    """Return the covariance of a smooth grid plus a common source.

    The source is as strong as the background, and lies under the contacts that are 1 in `under`.
    """
    return smooth(spread) + np.outer(under, under)


def scenarios() -> Iterator[Scenario]:
    yield from _surrogate_scenarios()
    yield from _blocks_scenarios()
    yield from _resection_scenarios()
    yield from state_scenarios()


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
    return [draw(rng)[0][:SFREQ]]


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
    for noise in (white, skewed, theta, drifting):
        yield _null(f"pairs, {noise.__name__}", _grid(paired(25), noise, 3), settings, 200, LEVEL)
    for noise in (theta, drifting):
        short = partial(_first_second, _grid(paired(15), noise, 1))
        yield _null(f"pairs, {noise.__name__}, 1 s", short, settings, 200, LEVEL)
    # In a long recording, any bias that is left stands out.
    for noise in (theta, drifting):
        case = f"pairs, {noise.__name__}, 60 windows"
        yield _null(case, _grid(paired(7), noise, 60), settings, 100, LEVEL)

    gaussian = replace(settings, estimators=["gaussian"])
    binned = replace(settings, estimators=["binned"], binning="equal_count")
    for noise in (white, theta, drifting):
        case = f"three links that balance, {noise.__name__}"
        for estimator_settings, balance in [
            (gaussian, GAUSSIAN_BALANCE),
            (binned, binned_balance()),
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
        windows = draw_windows(smooth(spread), noise, 1, rng)
        return _resection_significant(
            windows, list(RESECTIONS), replace(SETTINGS, null_model=test), rng
        )

    def patches(rng: Generator) -> dict[str, bool]:
        windows = draw_windows(patchy(3, rng), white, 1, rng)
        return _resection_significant(windows, list(RESECTIONS), SETTINGS, rng)

    def focus(spread: float, rng: Generator) -> dict[str, bool]:
        rejections: dict[str, bool] = {}
        for place, inside in RESECTIONS.items():
            windows = draw_windows(with_source(spread, inside.astype(float)), white, 1, rng)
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
