"""Coalition entropies (Schartner et al. 2015), for any number of channels.

A coalition is the set of channels that are active, or in phase, at one sample.
"""

import math
import warnings

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.core.seeds import random_stream
from eeginfo.errors import MeasureWarning, NotComputable
from eeginfo.series.bits import Words

# With this many possible sets for each sample, nine in ten random sets occur only once.
SATURATED = 10


def amplitude_coalition_entropy(active: NDArray[np.bool_], seed: int) -> float:
    """Return ACE: the coalition entropy, divided by that after shuffling each channel in time.

    `active` is channels x samples.
    """
    channels, samples = active.shape
    _warn_if_saturated(channels, samples)
    # Shuffles are assigned by the count of active samples, so channel order does not matter.
    active_counts = np.sort(active.sum(axis=1))
    stream = random_stream(seed, "amplitude coalitions")
    shuffled = np.array([stream.permutation(samples) < count for count in active_counts])
    return coalition_entropy(active) / coalition_entropy(shuffled)


def synchrony_coalition_entropy(phases: Floats, threshold: float, seed: int) -> float:
    """Return SCE: the channels' mean coalition entropy, divided by that of fair random bits.

    `phases` is channels x samples. A channel's coalition is the set of channels whose phase lies
    within `threshold` radians of it.
    """
    if not 0 < threshold < np.pi:
        raise NotComputable(f"the threshold must lie between 0 and pi, got {threshold}")
    channels, samples = phases.shape
    random_bits = random_stream(seed, "synchrony coalitions").random((channels - 1, samples)) < 0.5
    reference = coalition_entropy(random_bits)
    if not reference:
        raise NotComputable("too few samples for random coalitions to differ")
    _warn_if_saturated(channels - 1, samples)
    phases = np.ascontiguousarray(phases)
    words = math.ceil(channels / 64)
    total = 0.0
    for channel_phase in phases:
        coalitions = np.zeros((words, samples), dtype=np.uint64)
        # The channel is always in phase with itself, which adds no entropy.
        _mark_in_phase(phases, channel_phase, threshold, coalitions)
        total += _packed_entropy(coalitions)
    return total / channels / reference


def coalition_entropy(members: NDArray[np.bool_]) -> float:
    """Return the entropy in bits of the columns of a binary channels x samples array.

    >>> coalition_entropy(np.array([[0, 0, 1, 1], [0, 0, 0, 1]], dtype=bool))
    1.5
    """
    channels, samples = members.shape
    padded = np.zeros((samples, channels + -channels % 64), dtype=np.bool_)
    padded[:, :channels] = members.T
    return _packed_entropy(np.packbits(padded, axis=1).view(np.uint64).T)


def _packed_entropy(coalitions: Words) -> float:
    """Return the entropy in bits of coalitions packed as words x samples, one bit per channel."""
    ordered = np.sort(coalitions) if len(coalitions) == 1 else coalitions[:, np.lexsort(coalitions)]
    changes = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
    edges = np.flatnonzero(np.concatenate([[True], changes, [True]]))
    probabilities = (edges[1:] - edges[:-1]) / coalitions.shape[1]
    return float(probabilities @ np.log2(1 / probabilities))


def _warn_if_saturated(members: int, samples: int) -> None:
    if 2**members >= SATURATED * samples:
        warnings.warn(
            "the channels can form far more coalitions than there are samples, so the value "
            "saturates; use fewer channels or longer epochs",
            MeasureWarning,
            stacklevel=3,
        )


@kernel
def _mark_in_phase(
    phases: Floats, channel_phase: Floats, threshold: float, coalitions: Words
) -> None:
    """Set each channel's bit at the samples where it is within `threshold` of `channel_phase`."""
    for partner in range(len(phases)):
        word, bit = coalitions[partner >> 6], np.uint64(1) << np.uint64(partner & 63)
        for time in range(len(channel_phase)):
            difference = abs(phases[partner, time] - channel_phase[time])
            near = (difference < threshold) | (2 * np.pi - difference < threshold)
            word[time] |= bit if near else np.uint64(0)
