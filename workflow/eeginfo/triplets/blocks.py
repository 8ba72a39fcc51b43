"""The test of II = 0 itself, by a jackknife over blocks of time."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtr

from eeginfo.arrays import Floats
from eeginfo.triplets.estimators import Estimator, mean_and_sd
from eeginfo.triplets.members import triplet_members
from eeginfo.triplets.significance import TIE, Test

# Few and long blocks keep the signal's autocorrelation inside them.
FEWEST_BLOCKS, FEWEST_PER_WINDOW = 20, 4
SHIFTS = 4
# The level at which two contacts count as linked, as a share of the test's own.
LINK_SHARE = 0.2


def blocks_test(estimator: Estimator, ii: Floats, alpha: float, rng: np.random.Generator) -> Test:
    """A t test with the jackknife's standard error, and a weighted Bonferroni correction.

    Unless two of its three pairs are correlated, a triplet's Gaussian II is zero. So such linked
    triplets share one half of the level, and all triplets the other.
    """
    per_window = max(FEWEST_PER_WINDOW, math.ceil(FEWEST_BLOCKS / len(estimator.windows)))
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
    shares = 1 if linked.all() or not linked.any() else 2
    return Test(p, np.minimum(1, shares * family * p), surrogates=0, draws=count)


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
