"""Vector quantisation by neural gas (Martinetz et al. 1993). Data are dimensions x vectors."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel

STEP_SIZES = (0.5, 0.005)
FIRST_REACH_PER_PROTOTYPE, LAST_REACH = 0.3, 0.01
STEPS_PER_PROTOTYPE, MIN_STEPS = 150, 2000
# A prototype whose rank gives it less than this share of the winner's step stays where it is.
NEGLIGIBLE = 1e-9
BLOCK = 512


@dataclass(frozen=True)
class Codebook:
    """`distortion` is the squared error over the squared spread about the mean (equation 2)."""

    size: int
    symbols: NDArray[np.int64]
    distortion: float


def fit_codebook(data: Floats, size: int, rng: np.random.Generator, steps: int = 0) -> Codebook:
    return _fit(data, size, rng, steps, _spread(data))


def _spread(data: Floats) -> float:
    return float(data.shape[1] * data.var(axis=1).sum())


def _fit(data: Floats, size: int, rng: np.random.Generator, steps: int, spread: float) -> Codebook:
    count = data.shape[1]
    prototypes = np.ascontiguousarray(data[:, rng.choice(count, size, replace=size > count)])
    picks = rng.integers(count, size=steps or max(MIN_STEPS, STEPS_PER_PROTOTYPE * size))
    train(data, prototypes, picks)
    symbols, error = encode(data, prototypes)
    return Codebook(size, symbols, error / spread)


def smallest_codebook(data: Floats, max_distortion: float, max_size: int, seed: int) -> Codebook:
    """The size that passes while the one below it fails; `max_size` if none passes.

    Distortion falls about as 1 / size, which predicts the next size to try.
    """
    tried: dict[int, Codebook] = {}
    fails, passes, size = 1, max_size + 1, min(16, max_size)
    spread = _spread(data)
    while passes - fails > 1:
        tried[size] = _fit(data, size, np.random.default_rng([seed, size]), 0, spread)
        if tried[size].distortion < max_distortion:
            passes = size
        else:
            fails = size
        predicted = round(size * tried[size].distortion / max_distortion)
        size = min(max(predicted, fails + 1), passes - 1)
    return tried[min(passes, max_size)]


@kernel
def train(data: Floats, prototypes: Floats, picks: NDArray[np.int64]) -> None:
    """Each picked vector pulls every prototype, by less the lower it ranks in nearness."""
    dimensions, size = prototypes.shape
    distances, pulls = np.empty(size), np.empty(size)
    by_rank = np.empty(size)
    step, reach = STEP_SIZES[0], FIRST_REACH_PER_PROTOTYPE * size
    step_decay = (STEP_SIZES[1] / step) ** (1 / len(picks))
    reach_decay = (LAST_REACH / reach) ** (1 / len(picks))
    for pick in picks:
        for prototype in range(size):
            distances[prototype] = pulls[prototype] = 0
        for axis in range(dimensions):
            value = data[axis, pick]
            for prototype in range(size):
                distances[prototype] += (prototypes[axis, prototype] - value) ** 2

        fade, pull, moved = math.exp(-1 / reach), step, 0
        while moved < size and pull > NEGLIGIBLE * step:
            by_rank[moved] = pull
            pull *= fade
            moved += 1
        if moved <= 4:
            for rank in range(moved):
                winner, least = 0, distances[0]
                for other in range(1, size):
                    if distances[other] < least:
                        winner, least = other, distances[other]
                pulls[winner], distances[winner] = by_rank[rank], np.inf
        else:
            # Counting the nearer ones has no branches, and beats sorting at these sizes.
            for prototype in range(size):
                rank, own = 0, distances[prototype]
                for other in range(size):
                    rank += distances[other] < own
                if rank < moved:
                    pulls[prototype] = by_rank[rank]
        for axis in range(dimensions):
            value = data[axis, pick]
            for prototype in range(size):
                prototypes[axis, prototype] += pulls[prototype] * (
                    value - prototypes[axis, prototype]
                )
        step *= step_decay
        reach *= reach_decay


@kernel
def encode(data: Floats, prototypes: Floats) -> tuple[NDArray[np.int64], float]:
    """Each vector's nearest prototype, and the summed squared error."""
    dimensions, count = data.shape
    symbols, least = np.zeros(count, dtype=np.int64), np.full(count, np.inf)
    distances = np.zeros(BLOCK)
    for first in range(0, count, BLOCK):
        # Unsigned indices need no check for wrapping, so these loops are vectorised.
        start, length = np.uint64(first), np.uint64(min(BLOCK, count - first))
        for prototype in range(prototypes.shape[1]):
            for axis in range(dimensions - 1):
                centre = prototypes[axis, prototype]
                for index in range(length):
                    apart = data[axis, start + index] - centre
                    distances[index] = (distances[index] if axis else 0.0) + apart * apart
            centre = prototypes[dimensions - 1, prototype]
            for index in range(length):
                apart = data[dimensions - 1, start + index] - centre
                distance, so_far = distances[index] + apart * apart, least[start + index]
                nearer = np.int64(distance < so_far)
                symbols[start + index] = max(symbols[start + index], nearer * prototype)
                least[start + index] = distance if nearer else so_far
    return symbols, least.sum()
