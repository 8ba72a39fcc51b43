"""Vector quantisation by neural gas (Martinetz et al. 1993). Data are dimensions x vectors."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel

# The step size (epsilon) and the neighbourhood range (lambda) decay exponentially from their first
# to their last value.
STEP_SIZES = (0.5, 0.005)
FIRST_RANGE_PER_PROTOTYPE, LAST_RANGE = 0.3, 0.01
STEPS_PER_PROTOTYPE, MIN_STEPS = 150, 2000
# A prototype whose rank gives it less than this share of the winner's step stays where it is.
NEGLIGIBLE = 1e-9
# Vectors are encoded this many at a time.
BLOCK = 512


@dataclass(frozen=True)
class Codebook:
    """A fitted codebook's size, each vector's symbol, and the distortion.

    The distortion is the sum of squared errors over the sum of squares about the mean (equation 2
    of Dimitriadis et al.).
    """

    size: int
    symbols: NDArray[np.int64]
    distortion: float


def fit_codebook(data: Floats, size: int, rng: np.random.Generator, steps: int = 0) -> Codebook:
    """Fit `size` prototypes. With `steps` at 0, the number of steps grows with the size."""
    return _fit(data, size, rng, steps, _total_squares(data))


def _total_squares(data: Floats) -> float:
    return float(data.shape[1] * data.var(axis=1).sum())


def _fit(
    data: Floats, size: int, rng: np.random.Generator, steps: int, total_squares: float
) -> Codebook:
    count = data.shape[1]
    prototypes = np.ascontiguousarray(data[:, rng.choice(count, size, replace=size > count)])
    picks = rng.integers(count, size=steps or max(MIN_STEPS, STEPS_PER_PROTOTYPE * size))
    train(data, prototypes, picks)
    symbols, error = encode(data, prototypes)
    return Codebook(size, symbols, error / total_squares)


def smallest_codebook(data: Floats, max_distortion: float, max_size: int, seed: int) -> Codebook:
    """Return a codebook whose distortion is under the limit, while that of one size less is not.

    If no size reaches the limit, it has `max_size`. Distortion falls about as 1 / size, which
    predicts the next size to try.
    """
    tried: dict[int, Codebook] = {}
    too_small, large_enough = 1, max_size + 1
    size = min(16, max_size)
    total_squares = _total_squares(data)
    while large_enough - too_small > 1:
        tried[size] = _fit(data, size, np.random.default_rng([seed, size]), 0, total_squares)
        if tried[size].distortion < max_distortion:
            large_enough = size
        else:
            too_small = size
        predicted = round(size * tried[size].distortion / max_distortion)
        size = min(max(predicted, too_small + 1), large_enough - 1)
    return tried[min(large_enough, max_size)]


@kernel
def train(data: Floats, prototypes: Floats, picks: NDArray[np.int64]) -> None:
    """Train the prototypes in place, on the vectors whose indices are `picks`.

    Each vector pulls every prototype towards it, by a step that falls exponentially with the
    prototype's rank in distance.
    """
    dimensions, size = prototypes.shape
    distances, pulls = np.empty(size), np.empty(size)
    pull_by_rank = np.empty(size)
    step, neighbourhood = STEP_SIZES[0], FIRST_RANGE_PER_PROTOTYPE * size
    step_decay = (STEP_SIZES[1] / step) ** (1 / len(picks))
    neighbourhood_decay = (LAST_RANGE / neighbourhood) ** (1 / len(picks))
    for pick in picks:
        for prototype in range(size):
            distances[prototype] = pulls[prototype] = 0
        for axis in range(dimensions):
            value = data[axis, pick]
            for prototype in range(size):
                distances[prototype] += (prototypes[axis, prototype] - value) ** 2

        fade = math.exp(-1 / neighbourhood)
        pull = step
        n_moved = 0
        while n_moved < size and pull > NEGLIGIBLE * step:
            pull_by_rank[n_moved] = pull
            pull *= fade
            n_moved += 1
        if n_moved <= 4:
            for rank in range(n_moved):
                winner, least = 0, distances[0]
                for rival in range(1, size):
                    if distances[rival] < least:
                        winner, least = rival, distances[rival]
                pulls[winner], distances[winner] = pull_by_rank[rank], np.inf
        else:
            # Counting the nearer prototypes needs no branches, and beats sorting at these sizes.
            for prototype in range(size):
                rank, distance = 0, distances[prototype]
                for rival in range(size):
                    rank += distances[rival] < distance
                if rank < n_moved:
                    pulls[prototype] = pull_by_rank[rank]
        for axis in range(dimensions):
            value = data[axis, pick]
            for prototype in range(size):
                prototypes[axis, prototype] += pulls[prototype] * (
                    value - prototypes[axis, prototype]
                )
        step *= step_decay
        neighbourhood *= neighbourhood_decay


@kernel
def encode(data: Floats, prototypes: Floats) -> tuple[NDArray[np.int64], float]:
    """Return the index of each vector's nearest prototype, and the summed squared error."""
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
                    difference = data[axis, start + index] - centre
                    distances[index] = (distances[index] if axis else 0.0) + difference * difference
            centre = prototypes[dimensions - 1, prototype]
            for index in range(length):
                difference = data[dimensions - 1, start + index] - centre
                distance = distances[index] + difference * difference
                least_so_far = least[start + index]
                nearer = np.int64(distance < least_so_far)
                symbols[start + index] = max(symbols[start + index], nearer * prototype)
                least[start + index] = distance if nearer else least_so_far
    return symbols, least.sum()
