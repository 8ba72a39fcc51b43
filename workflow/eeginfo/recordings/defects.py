"""Find what is wrong with samples."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats

MIN_PADDING_SAMPLES = 4
INNER_PADDING_SECONDS = 0.1
DROPOUT_SECONDS = 0.5
RAIL_SHARE = 0.8
COPY_CORRELATION = 1 - 1e-8
# In a file with coarse steps, up to this many samples of an epoch rest on its extremes by chance.
CHANCE_SAMPLES = 6


def padding(x: Floats, sfreq: float) -> NDArray[np.bool_]:
    """The samples in stretches where no channel moves, at whatever levels.

    At either end a few samples are enough; in between it takes a tenth of a second.
    """
    firsts = np.flatnonzero(np.r_[True, (x[1:] != x[:-1]).any(axis=1)])
    lengths = np.diff(firsts, append=len(x))
    short = lengths >= MIN_PADDING_SAMPLES
    at_an_end = np.logical_and.accumulate(short) | np.logical_and.accumulate(short[::-1])[::-1]
    return np.repeat(at_an_end | (short & (lengths >= INNER_PADDING_SECONDS * sfreq)), lengths)


def clipped_share(x: Floats) -> Floats:
    """For each channel, the share of samples that stay at its highest or its lowest value."""
    at_rail = (x == x.max(axis=0)) | (x == x.min(axis=0))
    held = at_rail[2:] & (x[2:] == x[1:-1]) & (x[2:] == x[:-2])
    padded = np.pad(held, [(2, 2), (0, 0)])
    return (padded[2:] | padded[1:-1] | padded[:-2]).mean(axis=0)


def is_at_rail(x: Floats) -> NDArray[np.bool_]:
    """The channels that rest on their highest or lowest value for most of the time."""
    return ((x == x.max(axis=0)) | (x == x.min(axis=0))).mean(axis=0) > RAIL_SHARE


def clipped_in_epoch(x: Floats, share: float) -> NDArray[np.bool_]:
    """The channels with more than that share of clipped samples, and more than chance gives."""
    return np.rint(clipped_share(x) * len(x)) > max(share * len(x), CHANCE_SAMPLES)


def copied_channels(x: Floats) -> list[tuple[int, int]]:
    """Pairs in which one channel is the other, perhaps scaled or shifted."""
    correlation = np.triu(np.atleast_2d(np.corrcoef(x.T)), 1)
    return [(int(a), int(b)) for a, b in np.argwhere(np.abs(correlation) > COPY_CORRELATION)]


def longest_constant_run(channel: Floats) -> int:
    changes = np.flatnonzero(channel[1:] != channel[:-1])
    return int(np.diff(changes, prepend=-1, append=len(channel) - 1).max())


def excursions(x: Floats) -> Floats:
    """How far each sample lies from its channel's median, which is what `max_amplitude` limits."""
    return np.abs(x - np.median(x, axis=0))


def runs(usable: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first and the stop of each run of usable samples."""
    edges = np.flatnonzero(np.diff(usable, prepend=False, append=False))
    return [(first, stop) for first, stop in edges.reshape(-1, 2).tolist()]


def longest_run(usable: NDArray[np.bool_]) -> tuple[int, int]:
    return max(runs(usable), key=lambda run: run[1] - run[0], default=(0, 0))


def digest(x: Floats) -> str:
    """Equal for equal samples."""
    return hashlib.blake2b(x.tobytes(), digest_size=8).hexdigest()
