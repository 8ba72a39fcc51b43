"""Neural complexity C_N (Tononi, Sporns and Edelman 1994)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats, independent_correlation
from eeginfo.core.approximation import approximate
from eeginfo.core.kernels import kernel
from eeginfo.core.seeds import random_stream

MAX_EXACT_CHANNELS = 24
RELATIVE_ERROR = 0.001
BATCH, MIN_ORDERINGS, MAX_ORDERINGS = 50, 200, 10_000


def neural_complexity(x: ArrayLike, seed: int = 1, tononi: bool = False) -> float:
    """Return the neural complexity C_N in nats.

    C_N is the sum over k of (k-1)/(N-1) I(all) - mean I(subsets of k channels), where I is the
    integration, -1/2 ln det of the correlation matrix. This is the scaling of van Putten and Stam;
    `tononi` selects the original k/N. Above 24 channels, subsets are sampled using `seed`. The
    result then comes with a warning, `.exact` False and a `.standard_error`.

    >>> noise = np.random.default_rng(0).normal(size=(100_000, 4))
    >>> round(neural_complexity(noise[:, :3] + noise[:, 3:]), 2)  # all correlations are 0.5
    0.03
    """
    return complexity_of_covariance(independent_correlation(x), seed, tononi)


def complexity_of_covariance(covariance: Floats, seed: int = 1, tononi: bool = False) -> float:
    """Return C_N in nats from a covariance matrix; see `neural_complexity`."""
    channels = len(covariance)
    sd = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(sd, sd)
    # Over k = 1 to N, the weights (k-1)/(N-1) sum to N/2, and the weights k/N to (N+1)/2.
    scaled_integration = -np.linalg.slogdet(correlation)[1] / 2 * (channels + tononi) / 2
    if channels <= MAX_EXACT_CHANNELS:
        subset_counts = [math.comb(channels, size) for size in range(1, channels + 1)]
        sums = _log_determinant_sums(np.tile(correlation, (channels, 1, 1)))
        return float(scaled_integration + (sums / subset_counts).sum() / 2)
    value, error = sampled_complexity(
        correlation, scaled_integration, random_stream(seed, "subsets")
    )
    reason = f"an estimate: past {MAX_EXACT_CHANNELS} channels the subsets are sampled"
    return approximate(value, reason, error)


def sampled_complexity(
    correlation: Floats, whole: float, rng: np.random.Generator
) -> tuple[float, float]:
    """Return a Monte Carlo estimate of C_N and its standard error.

    `whole` is the integration of all channels, times the sum of its weights over the subset sizes.
    One Cholesky factorisation of a random channel order gives a random subset of every size. The
    reversed order gives their complements, whose errors largely cancel those of the subsets.
    """
    # Sort the channels by their correlations, so that their order in the data does not matter.
    ordering = np.argsort(np.abs(correlation).sum(axis=1), kind="stable")
    draws = np.empty(0)
    while True:
        orders = rng.permuted(np.tile(ordering, (BATCH, 1)), axis=1)
        orders = np.vstack([orders, orders[:, ::-1]])
        factors = np.linalg.cholesky(correlation[orders[:, :, None], orders[:, None, :]])
        integrations = -np.log(np.diagonal(factors, axis1=1, axis2=2)).cumsum(axis=1)
        draws = np.r_[draws, whole - integrations.sum(axis=1).reshape(2, -1).mean(axis=0)]
        value, error = float(draws.mean()), float(draws.std(ddof=1) / np.sqrt(len(draws)))
        precise = len(draws) >= MIN_ORDERINGS and error <= RELATIVE_ERROR * abs(value)
        if precise or len(draws) >= MAX_ORDERINGS:
            return value, error


@kernel
def _log_determinant_sums(conditional: Floats) -> Floats:
    """Return the sum of ln det over the subsets of each size, by depth-first enumeration.

    Adding a channel multiplies the determinant by its variance given the channels already chosen.
    All extensions of a subset share these conditional covariances (Schur complements).
    `conditional` has room for one matrix per depth, and starts with the correlation matrix.
    """
    channels = len(conditional)
    log_determinant = np.zeros(channels)
    candidate = np.zeros(channels, dtype=np.int64)
    sums = np.zeros(channels)
    depth = 0
    while depth >= 0:
        added = candidate[depth]
        candidate[depth] += 1
        pivot = conditional[depth, added, added]
        extended = log_determinant[depth] + math.log(pivot)
        sums[depth] += extended
        if added == channels - 1:
            depth -= 1
            continue
        for row in range(added + 1, channels):
            weight = conditional[depth, added, row] / pivot
            for column in range(row, channels):
                conditional[depth + 1, row, column] = (
                    conditional[depth, row, column] - weight * conditional[depth, added, column]
                )
        depth += 1
        log_determinant[depth] = extended
        candidate[depth] = added + 1
    return sums
