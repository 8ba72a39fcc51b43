"""Integrated information decomposition of channel pairs: Gaussian, at lag 1, in nats.

Redundancy is the minimum mutual information (Mediano et al. 2021).
"""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.core.sharing import shared
from eeginfo.errors import MeasureWarning, NotComputable

MIN_SAMPLES = 10
# With less of its variance unexplained, a variable follows from the others but for rounding.
MIN_UNEXPLAINED = 1e-10
# The rounding error of a correlation, with a margin.
ROUNDING = 1e-13


@dataclass(frozen=True)
class PairTerms:
    """Symmetric channels x channels. NaN where a pair's covariance is singular."""

    redundancy: Floats
    synergy: Floats
    phi_r: Floats
    flat: NDArray[np.bool_]


def mean_over_partners(x: ArrayLike, term: Literal["redundancy", "synergy", "phi_r"]) -> Floats:
    """One value per channel. A pair without a value is left out of both of its means."""
    terms = pair_terms(x)
    values, live = getattr(terms, term), ~terms.flat
    partners = np.isfinite(values).sum(axis=1)
    if live.sum() == 1:
        raise NotComputable("needs at least 2 channels that are not flat")
    if np.any((partners > 0) & (partners < live.sum() - 1)):
        warnings.warn(
            "pairs in which one channel follows exactly from the other, as a copy does, are left "
            "out of the means",
            MeasureWarning,
            stacklevel=2,
        )
    means = without(np.nansum(values, axis=1) / partners.clip(min=1), terms.flat, "it is flat")
    return without(means, live & (partners == 0), "it is linearly dependent with every partner")


@shared
def pair_terms(x: ArrayLike) -> PairTerms:
    """Rows are X and columns are Y; X' and Y' are their next samples.

    Two independent channels, each of which keeps 0.9 of its last value:

    >>> from scipy.signal import lfilter
    >>> noise = np.random.default_rng(0).normal(size=(500_000, 2))
    >>> terms = pair_terms(lfilter([1], [1, -0.9], noise, axis=0))
    >>> print(terms.synergy[0, 1].round(1), abs(terms.phi_r[0, 1]).round(3))  # -ln(1 - 0.9²)
    1.7 0.0
    """
    signals = as_signals(x, min_channels=2, more_samples=False)
    if len(signals) < MIN_SAMPLES:
        raise NotComputable(f"needs at least {MIN_SAMPLES} samples")
    flat = is_flat(signals[:-1]) | is_flat(signals[1:])
    with np.errstate(divide="ignore", invalid="ignore"):  # singular pairs are marked at the end
        before, after, across = _correlations(signals)
        own = np.diag(across)[:, None]
        apart_before, apart_after = 1 - before**2, 1 - after**2
        # The covariance of Y and X' given X, and of X and Y' given X'.
        forward, backward = across.T - before * own, across - after * own
        # The variance of X' given XY, that of X given X'Y', and the covariance of X'Y' given XY.
        next_left = 1 - own**2 - forward**2 / apart_before
        last_left = 1 - own**2 - backward**2 / apart_after
        both_left = after - own * across - forward * (own.T - before * across) / apart_before
        determinant = next_left * next_left.T - both_left * both_left.T

        whole = _information(determinant / apart_after)
        to_one = _information(np.minimum(next_left, next_left.T))
        from_one = _information(np.minimum(last_left, last_left.T))
        b = _information(1 - across**2)
        a, c, d = np.diag(b)[:, None], b.T, np.diag(b)[None]
        redundancy = np.minimum(np.minimum(a, b), np.minimum(c, d))
        lesser = np.minimum(a, b) + np.minimum(c, d) + np.minimum(a, c) + np.minimum(b, d)
        synergy = whole - to_one - from_one + a + b + c + d - lesser + redundancy
        phi_r = whole - a - d + redundancy

        apart = np.minimum(apart_before, apart_after)
        left = np.minimum(determinant / next_left.T, next_left)
        regular = (np.minimum(apart, left) > MIN_UNEXPLAINED) & (apart * left > ROUNDING) & ~flat
    regular &= regular.T
    np.fill_diagonal(regular, False)
    redundancy, synergy, phi_r = np.where(regular, [redundancy, synergy, phi_r], np.nan)
    return PairTerms(redundancy, synergy, phi_r, flat)


def _information(unexplained: Floats) -> Floats:
    return -np.log(unexplained) / 2


def _correlations(x: Floats) -> tuple[Floats, Floats, Floats]:
    """Of X with Y, of X' with Y', and of X with Y'."""
    past, present = x[:-1] - x[:-1].mean(axis=0), x[1:] - x[1:].mean(axis=0)
    before, after = past.T @ past, present.T @ present
    old, new = np.sqrt(np.diag(before)), np.sqrt(np.diag(after))
    across = past.T @ present / np.outer(old, new)
    return before / np.outer(old, old), after / np.outer(new, new), across
