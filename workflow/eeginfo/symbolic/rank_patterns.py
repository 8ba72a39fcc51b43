"""The order of three samples. Of two equal samples, the earlier counts as the lower.

A pattern of a, b, c has the code (a > b) + 2 (b > c) + 4 (a > c).
"""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.errors import NotComputable
from eeginfo.series.bits import Words

# Codes 3 and 4 contradict themselves. The k-th from the end is the k-th upside down.
CODES = [0, 1, 2, 5, 6, 7]
# About this many samples are compared side by side, whatever the number of channels.
LANES = 256


def pattern_sets(x: Floats, delay: int) -> Words:
    """Channels x 6 x words: the times at which each pattern starts, as bits."""
    windows = count_windows(len(x), delay)
    a, b, c = (x[start : start + windows] for start in (0, delay, 2 * delay))
    codes = np.full((x.shape[1], windows + -windows % 64), 255, dtype=np.uint8)
    codes[:, :windows] = ((a > b) + np.uint8(2) * (b > c) + np.uint8(4) * (a > c)).T
    return np.stack([np.packbits(codes == code, axis=1) for code in CODES], axis=1).view(np.uint64)


def pattern_counts(x: Floats, delay: int) -> NDArray[np.int64]:
    """Channels x 6: how often each pattern occurs.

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
    """Each channel's, over that of six equally common patterns."""
    entropies = np.empty(x.shape[1])
    _normalised_entropies(_code_counts(x, delay), entropies)
    return entropies


def count_windows(samples: int, delay: int) -> int:
    """Refuses an epoch in which the six patterns could not all occur."""
    if delay < 1:
        raise NotComputable(f"the delay must be at least one sample, got {delay}")
    if samples < (needed := 2 * delay + len(CODES)):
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
    """Each run interleaves the channels of its `counts`. A tally has a byte for each code."""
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
