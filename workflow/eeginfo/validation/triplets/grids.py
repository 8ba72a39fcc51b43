"""Simulated grids with a known truth. Each is a list of windows, samples x contacts."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import optimize, signal

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.studies.triplets.estimators import Binned
from eeginfo.studies.triplets.position import squared_distances
from eeginfo.studies.triplets.simulated_patients import GRID

SFREQ, WINDOW, MARGIN = 200, 2000, 400
THETA = signal.butter(4, [4, 7], "bandpass", fs=SFREQ, output="sos")
LINK = 0.5
# Three correlations at which II is zero: one pair's partial correlation is minus its own.
GAUSSIAN_BALANCE = (LINK, LINK, LINK**2 / (2 - LINK**2))

# Independent channels of about unit variance, as samples x channels.
Noise = Callable[[Generator, int, int], Floats]


def white(rng: Generator, samples: int, channels: int) -> Floats:
    return rng.standard_normal((samples, channels))


def skewed(rng: Generator, samples: int, channels: int) -> Floats:
    return rng.exponential(size=(samples, channels)) - 1


def theta(rng: Generator, samples: int, channels: int) -> Floats:
    x = signal.sosfilt(THETA, rng.standard_normal((channels, samples + MARGIN)))[:, MARGIN:]
    return x.T / x.std()


def drifting(rng: Generator, samples: int, channels: int) -> Floats:
    """With a memory of one second, like an unfiltered recording."""
    steps = rng.standard_normal((channels, samples + WINDOW))
    x = signal.lfilter([1], [1, 1 / SFREQ - 1], steps)[:, WINDOW:]
    return x.T / x.std()


def windows_of(correlation: Floats, noise: Noise, count: int, rng: Generator) -> list[Floats]:
    x = noise(rng, count * WINDOW, len(correlation)) @ np.linalg.cholesky(correlation).T
    return np.split(x, count)


def paired(contacts: int, triplet: tuple[float, float, float] = (0, 0, 0)) -> Floats:
    """The first three contacts have these correlations. The others come in correlated pairs."""
    correlation = np.eye(contacts)
    first = np.arange(3, contacts - 1, 2)
    correlation[first, first + 1] = 0.7
    correlation[[0, 0, 1], [1, 2, 2]] = triplet
    return np.maximum(correlation, correlation.T)


@cache
def binned_balance() -> tuple[float, float, float]:
    """Where II is zero in four bins of equal count, found on a very long recording."""
    x = white(random_stream(0, "balance"), 1_000_000, 3)

    def ii(third: float) -> float:
        mixed = x @ np.linalg.cholesky(paired(3, (LINK, LINK, third))).T
        return float(Binned([mixed], equal_count=True).observed()[0][0])

    return LINK, LINK, optimize.brentq(ii, 0.1, 0.2, xtol=1e-4)


def smooth(spread: float) -> Floats:
    """Correlations that depend on distance alone."""
    return 1 / (1 + squared_distances(GRID) / spread)


def patchy(spread: float, rng: Generator) -> Floats:
    """Smooth, but with patches of stronger and of weaker coupling that lie anywhere."""
    field = np.linalg.cholesky(smooth(2)) @ rng.standard_normal(len(GRID))
    gains = 0.7 + 0.25 * np.tanh(field)
    return smooth(spread) * np.outer(gains, gains) + np.diag(1 - gains**2)


def with_source(spread: float, under: Floats) -> Floats:
    """Smooth, plus a source as strong as the background on the contacts that are 1 in `under`."""
    return smooth(spread) + np.outer(under, under)
