"""Simulated grids with a known truth. A recording is a list of windows, samples x contacts."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import optimize, signal

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.studies.triplets.estimators import Binned
from eeginfo.studies.triplets.grid import squared_distances
from eeginfo.studies.triplets.simulation import GRID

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
