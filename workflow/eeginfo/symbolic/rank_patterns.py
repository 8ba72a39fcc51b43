"""Ordinal patterns of three samples, for permutation entropy and wSMI.

The samples a, b, c have the code (a > b) + 2 (b > c) + 4 (a > c), so of two equal samples the
earlier ranks lower.
"""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.errors import NotComputable
from eeginfo.series.bits import Words

# Codes 3 and 4 cannot occur. Negating a signal turns pattern k of this list into pattern 5 - k.
CODES = [0, 1, 2, 5, 6, 7]
# About this many samples are compared side by side, whatever the number of channels.
LANES = 256


def pattern_sets(x: Floats, delay: int) -> Words:
    """Return the samples at which each pattern starts, as bit sets: channels x 6 x words."""
    windows = count_windows(len(x), delay)
    a, b, c = (x[start : start + windows] for start in (0, delay, 2 * delay))
    codes = np.full((x.shape[1], windows + -windows % 64), 255, dtype=np.uint8)
    codes[:, :windows] = ((a > b) + np.uint8(2) * (b > c) + np.uint8(4) * (a > c)).T
    return np.stack([np.packbits(codes == code, axis=1) for code in CODES], axis=1).view(np.uint64)


def pattern_counts(x: Floats, delay: int) -> NDArray[np.int64]:
    """Return how often each pattern occurs, as channels x 6.

    >>> pattern_counts(np.array([[4.0, 7, 9, 10, 6, 11, 3, 3]]).T, delay=1).tolist()
    [[2, 1, 0, 1, 2, 0]]
    """
    return _code_counts(x, delay)[:, CODES]


def _code_counts(x: Floats, delay: int) -> NDArray[np.int64]:
    count_windows(len(x), delay)
    channels = x.shape[1]
    counts = np.zeros((channels, 8), dtype=np.int64)
    # Samples are read as they lie in memory, since a transposed copy costs more than the count.
    if x.flags.f_contiguous:
        _tally_codes(x.T, delay, counts.reshape(channels, 1, 8), np.zeros(LANES, dtype=np.uint64))
    else:
        tallies = np.zeros(channels * max(LANES // channels, 1), dtype=np.uint64)
        _tally_codes(
            np.ascontiguousarray(x).reshape(1, -1), delay * channels, counts[None], tallies
        )
    return counts


def pattern_entropies(x: Floats, delay: int) -> Floats:
    """Return each channel's permutation entropy, divided by its maximum of ln 6."""
    entropies = np.empty(x.shape[1])
    _normalised_entropies(_code_counts(x, delay), entropies)
    return entropies


def count_windows(samples: int, delay: int) -> int:
    """Return the number of three-sample windows. Fewer than six raise NotComputable."""
    if delay < 1:
        raise NotComputable(f"the delay must be at least one sample, got {delay}")
    needed = 2 * delay + len(CODES)
    if samples < needed:
        raise NotComputable(f"needs at least {needed} samples for its rank patterns")
    return samples - 2 * delay


@kernel
def _normalised_entropies(counts: NDArray[np.int64], entropies: Floats) -> None:
    windows = counts[0].sum()
    for channel in range(len(counts)):
        total = 0.0
        for count in counts[channel]:
            if count:
                total += count * np.log(windows / count)
        entropies[channel] = total / (windows * np.log(6))


@kernel
def _tally_codes(runs: Floats, gap: int, counts: NDArray[np.int64], tallies: Words) -> None:
    """Add the occurrences of each code to `counts`, which is runs x channels x 8.

    A run is a row of interleaved channels, in which a pattern's samples lie `gap` apart. Each SIMD
    lane has one word of `tallies`, with a one-byte counter for each code.
    """
    lanes, channels, windows = len(tallies), counts.shape[1], runs.shape[1] - 2 * gap
    for run in range(len(runs)):
        for step, start in enumerate(range(0, windows, lanes)):
            a, b, c = runs[run, start:], runs[run, start + gap :], runs[run, start + 2 * gap :]
            for lane in range(min(lanes, windows - start)):
                shift = 8 * (a[lane] > b[lane]) | 16 * (b[lane] > c[lane])
                tallies[lane] += np.uint64(1) << np.uint64(shift | 32 * (a[lane] > c[lane]))
            if step % 255 == 254 or start + lanes >= windows:  # before a byte overflows
                for channel in range(channels):
                    for code in range(8):
                        total = np.int64(0)
                        for lane in range(channel, lanes, channels):
                            total += np.int64(tallies[np.uint64(lane)]) >> 8 * code & 255
                        counts[run, channel, code] += total
                tallies[:] = 0
