"""Neural complexity C_N (Tononi, Sporns and Edelman 1994), exact over all subsets."""

import math

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats, independent_signals
from eeginfo.errors import NotComputable
from eeginfo.kernels import kernel

MAX_CHANNELS = 24


def neural_complexity(x: ArrayLike) -> float:
    """C_N in nats: the sum over k of (k-1)/(N-1) I(all) - mean I(subsets of k channels).

    I is the integration, -1/2 ln det of the correlation matrix.
    """
    signals = independent_signals(x, min_channels=2)
    return complexity_of_covariance(signals.T @ signals)


def complexity_of_covariance(covariance: Floats) -> float:
    channels = len(covariance)
    if channels > MAX_CHANNELS:
        raise NotComputable(
            f"exact C_N takes at most {MAX_CHANNELS} channels, got {channels}; choose fewer"
        )
    spread = np.sqrt(np.diag(covariance))
    sums = _log_determinant_sums(covariance / np.outer(spread, spread))
    sizes = np.arange(1, channels + 1)
    integration = -0.5 * sums / [math.comb(channels, size) for size in sizes]
    return float(np.sum((sizes - 1) / (channels - 1) * integration[-1] - integration))


@kernel
def _log_determinant_sums(correlation: Floats) -> Floats:
    """Sum ln det over the subsets of each size, depth first.

    Adding a channel multiplies the determinant by its variance given the channels already chosen.
    Those conditional covariances (Schur complements) are shared by all that extend a subset.
    """
    channels = len(correlation)
    conditional = np.empty((channels, channels, channels))
    conditional[0] = correlation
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
