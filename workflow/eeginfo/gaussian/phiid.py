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
# A variable with a smaller share of unexplained variance counts as linearly dependent.
MIN_UNEXPLAINED = 1e-10
# The rounding error of a correlation, with a margin.
ROUNDING = 1e-13


@dataclass(frozen=True)
class PairTerms:
    """ΦID terms as symmetric channels x channels matrices, and which channels are flat.

    A term is NaN on the diagonal, and where the pair's lagged covariance is singular.
    """

    redundancy: Floats
    synergy: Floats
    phi_r: Floats
    flat: NDArray[np.bool_]


def mean_over_partners(x: ArrayLike, term: Literal["redundancy", "synergy", "phi_r"]) -> Floats:
    """Return each channel's mean of `term` over its pairs, omitting pairs without a value."""
    terms = pair_terms(x)
    values = getattr(terms, term)
    live = ~terms.flat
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
    """Return the redundancy, synergy and Φ_R of every channel pair.

    In each matrix, X is the row's channel and Y the column's; X' and Y' are their next samples.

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
        past_r, next_r, lagged_r = _correlations(signals)
        auto_r = np.diag(lagged_r)[:, None]
        # The variance of X given Y, and of X' given Y'.
        past_residual, next_residual = 1 - past_r**2, 1 - next_r**2
        # The covariance of Y and X' given X, and of X and Y' given X'.
        forward, backward = lagged_r.T - past_r * auto_r, lagged_r - next_r * auto_r
        # The variance of X' given XY, that of X given X'Y', and the covariance of X'Y' given XY.
        forward_variance = 1 - auto_r**2 - forward**2 / past_residual
        backward_variance = 1 - auto_r**2 - backward**2 / next_residual
        forward_covariance = (
            next_r - auto_r * lagged_r - forward * (auto_r.T - past_r * lagged_r) / past_residual
        )
        determinant = (
            forward_variance * forward_variance.T - forward_covariance * forward_covariance.T
        )

        # I(XY;X'Y'), the larger of I(XY;X') and I(XY;Y'), and the larger of I(X;X'Y') and I(Y;X'Y')
        whole = _information(determinant / next_residual)
        whole_to_part = _information(np.minimum(forward_variance, forward_variance.T))
        part_to_whole = _information(np.minimum(backward_variance, backward_variance.T))
        # I(X;Y'), then I(X;X'), I(Y;X') and I(Y;Y').
        xy = _information(1 - lagged_r**2)
        xx, yx, yy = np.diag(xy)[:, None], xy.T, np.diag(xy)[None]
        redundancy = np.minimum(np.minimum(xx, xy), np.minimum(yx, yy))
        minima = np.minimum(xx, xy) + np.minimum(yx, yy) + np.minimum(xx, yx) + np.minimum(xy, yy)
        synergy = whole - whole_to_part - part_to_whole + xx + xy + yx + yy - minima + redundancy
        phi_r = whole - xx - yy + redundancy

        same_time_residual = np.minimum(past_residual, next_residual)
        prediction_residual = np.minimum(determinant / forward_variance.T, forward_variance)
        regular = (
            (np.minimum(same_time_residual, prediction_residual) > MIN_UNEXPLAINED)
            & (same_time_residual * prediction_residual > ROUNDING)
            & ~flat
        )
    regular &= regular.T
    np.fill_diagonal(regular, False)
    redundancy, synergy, phi_r = np.where(regular, [redundancy, synergy, phi_r], np.nan)
    return PairTerms(redundancy, synergy, phi_r, flat)


def _information(unexplained: Floats) -> Floats:
    """Return the Gaussian mutual information that leaves this share of variance unexplained."""
    return -np.log(unexplained) / 2


def _correlations(x: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the correlation matrices of X with Y, of X' with Y', and of X with Y'."""
    past, present = x[:-1] - x[:-1].mean(axis=0), x[1:] - x[1:].mean(axis=0)
    past_products, present_products = past.T @ past, present.T @ present
    past_norms, present_norms = np.sqrt(np.diag(past_products)), np.sqrt(np.diag(present_products))
    lagged_r = past.T @ present / np.outer(past_norms, present_norms)
    return (
        past_products / np.outer(past_norms, past_norms),
        present_products / np.outer(present_norms, present_norms),
        lagged_r,
    )
