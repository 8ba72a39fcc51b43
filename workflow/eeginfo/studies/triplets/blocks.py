"""The test of II = 0 itself, by a jackknife over blocks of time."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

from eeginfo.arrays import Floats
from eeginfo.studies.triplets.estimators import Estimator, mean_and_sd
from eeginfo.studies.triplets.position import triplet_members
from eeginfo.studies.triplets.significance import TIE, Test

# Few and long blocks keep the signal's autocorrelation inside them.
BLOCKS_IN_ALL, FEWEST_PER_WINDOW, MEMORIES_PER_BLOCK = 20, 4, 4
SHIFTS = 4
# The level at which two contacts count as linked, as a share of the test's own.
LINK_SHARE = 0.2


def blocks_test(estimator: Estimator, ii: Floats, alpha: float, rng: np.random.Generator) -> Test:
    """A t test with the jackknife's standard error, and a weighted Bonferroni correction.

    Unless two of its three pairs are correlated, a triplet's Gaussian II is zero. So such linked
    triplets share one half of the level, and all triplets the other.
    """
    per_window = _blocks_per_window(estimator)
    length, count = estimator.windows[0].shape[1] // per_window, per_window * len(estimator.windows)
    blocks = [slice(index * length, (index + 1) * length) for index in range(per_window)]

    corrected, spread = mean_and_sd(_pseudo_values(estimator, blocks))
    apart, _ = mean_and_sd(estimator.shifted(SHIFTS, rng))
    # The jackknife misses a part of the bias, which does not shrink with more windows as the error
    # does. So the weakest of three estimates is tested: without a correction, with twice the
    # jackknife's, and less the II of channels that are shifted apart, which is all bias.
    clearance = (np.sign(ii) * [ii, 2 * corrected - ii, ii - apart]).min(axis=0)
    p = np.where(np.isnan(ii), np.nan, _two_sided(clearance, spread, count))

    linked = _linked_triplets(estimator, blocks, LINK_SHARE * alpha)
    family = np.where(linked, linked.sum(), len(ii))
    return Test(p, np.minimum(1, 2 * family * p), surrogates=0, draws=count)


def _blocks_per_window(estimator: Estimator) -> int:
    """Short recordings of slow signals get fewer, since dependent blocks understate the error."""
    wanted = math.ceil(BLOCKS_IN_ALL / len(estimator.windows))
    memory = np.mean([_memories(window) for window in estimator.windows], axis=0).max()
    fitting = int(estimator.windows[0].shape[1] / (MEMORIES_PER_BLOCK * max(1, memory)))
    return max(FEWEST_PER_WINDOW, min(wanted, fitting))


def _memories(window: NDArray[Any]) -> Floats:
    """Each channel's sum of squared autocorrelations: the samples worth one to a correlation."""
    power = np.abs(np.fft.fft(window - window.mean(axis=1, keepdims=True))) ** 2
    shares = power / power.sum(axis=1, keepdims=True).clip(min=np.finfo(float).tiny)
    # A periodogram's square is on average twice that of the spectrum.
    return window.shape[1] * (shares**2).sum(axis=1) / 2


def _pseudo_values(estimator: Estimator, blocks: list[slice]) -> Iterator[Floats]:
    for window in estimator.windows:
        whole = estimator.interaction(window)
        for block in blocks:
            rest = np.delete(window, block, axis=1)
            weight = rest.shape[1] / (window.shape[1] - rest.shape[1])
            yield whole + weight * (whole - estimator.interaction_of_part(rest))


def _linked_triplets(estimator: Estimator, blocks: list[slice], level: float) -> NDArray[np.bool_]:
    centred = (window - window.mean(axis=1, keepdims=True) for window in estimator.windows)
    mean, spread = mean_and_sd(w[:, block] @ w[:, block].T for w in centred for block in blocks)
    p = _two_sided(np.abs(mean), spread, len(blocks) * len(estimator.windows))
    links = p * math.comb(len(p), 2) <= level
    x, y, z = triplet_members(len(p)).T
    return np.sum([links[x, y], links[x, z], links[y, z]], axis=0) >= 2


def _two_sided(size: Floats, spread: Floats, count: int) -> Floats:
    """1 where the size is not above zero, or has no value."""
    with np.errstate(divide="ignore", invalid="ignore"):
        p = 2 * stdtr(count - 1, -size * math.sqrt(count) / spread)
    return np.where(size > TIE, p, 1)
