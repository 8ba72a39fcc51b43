"""Exact sample entropy with templates of two samples, in memory linear in the length.

Templates are sorted by their first sample, so the templates that match in that sample are
neighbours. Those that match in a later sample fill a range of that sample's ranks, which is the
difference of two bit sets "all templates below this rank". One word thus compares 64 pairs.
"""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.core.sharing import shared
from eeginfo.core.threads import over_rows
from eeginfo.errors import NotComputable
from eeginfo.series.bits import Words, count_ones
from eeginfo.series.ranks import Ranks, rank_ranges

# Two templates, and the sample that follows each.
MIN_SAMPLES = 4
# Bit sets cover this many templates at a time, which keeps their tables in the cache.
BLOCK = 512
WORDS = BLOCK // 64
# Up to this length, as in a trial's response, comparing every pair beats sorting.
SHORT = 128


@shared
def sample_entropies(x: Floats, tolerance: float) -> Floats:
    """Return each channel's sample entropy in nats, or NaN if no templates match.

    `tolerance` is in standard deviations of the channel.
    """
    if len(x) < MIN_SAMPLES:
        raise NotComputable(f"needs at least {MIN_SAMPLES} samples")
    rows = np.ascontiguousarray(x.T)
    return _entropies(rows, _radii(rows, tolerance))


def multiscale_entropies(x: Floats, tolerance: float, scales: int) -> Floats:
    """Return the sample entropies of block means of 1 to `scales` samples, as scales x channels.

    Every scale uses the radius of the original channel. An incomplete last block is dropped.
    """
    if scales < 1:
        raise NotComputable(f"needs at least one scale, got {scales}")
    if len(x) < MIN_SAMPLES * scales:
        raise NotComputable(f"needs at least {MIN_SAMPLES * scales} samples for {scales} scales")
    rows = np.ascontiguousarray(x.T)
    radii = _radii(rows, tolerance)
    entropies = [sample_entropies(x, tolerance)]
    for scale in range(2, scales + 1):
        means = np.empty((len(rows), len(x) // scale))
        _block_means(rows, scale, means)
        entropies.append(_entropies(means, radii))
    return np.array(entropies)


@kernel
def _block_means(rows: Floats, scale: int, means: Floats) -> None:
    for row in range(len(rows)):
        for block in range(means.shape[1]):
            total = 0.0
            for sample in range(block * scale, (block + 1) * scale):
                total += rows[row, sample]
            means[row, block] = total / scale


def _radii(rows: Floats, tolerance: float) -> Floats:
    if not tolerance > 0:
        raise NotComputable(f"the tolerance must be above 0, got {tolerance}")
    return tolerance * rows.std(axis=1)


def _entropies(rows: Floats, radii: Floats) -> Floats:
    pairs, longer = over_rows(count_matches, rows, radii).T
    return np.log(np.divide(pairs, longer, out=np.full(len(rows), np.nan), where=longer > 0))


def count_matches(rows: Floats, radii: Floats) -> NDArray[np.int64]:
    """Return rows x 2: the template pairs that match within the radius for 2 and for 3 samples.

    >>> count_matches(np.array([[1.0, 2, 1, 2, 1, 2, 9]]), np.array([0.5])).tolist()
    [[4, 2]]
    """
    samples = rows.shape[1]
    counts = np.empty((len(rows), 2), dtype=np.int64)
    if samples <= SHORT:
        _count_directly(rows, radii, counts)
        return counts
    ranks = np.empty(samples, dtype=np.uint32)
    ranges = np.empty((2, samples), dtype=np.uint32)
    below = np.empty((2, samples + 1), dtype=np.uint16)
    sets = np.empty((2, BLOCK + 1, WORDS), dtype=np.uint64)
    ordered = np.empty(samples)
    orders = rows.argsort(axis=1).view(np.uint64)
    _count_rows(rows, orders, radii, ordered, ranks, ranges, below, sets, counts)
    return counts


@kernel
def _count_directly(rows: Floats, radii: Floats, counts: NDArray[np.int64]) -> None:
    """Fill `counts` by comparing every pair of templates."""
    for row in range(len(rows)):
        radius, pairs, longer = radii[row], 0, 0
        for lag in range(1, rows.shape[1] - 2):
            early, late = rows[row], rows[row, lag:]
            for time in range(len(late) - 2):
                first = abs(early[time] - late[time]) <= radius
                both = first & (abs(early[time + 1] - late[time + 1]) <= radius)
                pairs += both
                longer += both & (abs(early[time + 2] - late[time + 2]) <= radius)
        counts[row, 0], counts[row, 1] = pairs, longer


@kernel
def _count_rows(
    rows: Floats,
    orders: Words,
    radii: Floats,
    ordered: Floats,
    ranks: Ranks,
    ranges: Ranks,
    below: NDArray[np.uint16],
    sets: Words,
    counts: NDArray[np.int64],
) -> None:
    """Fill `counts` by the bit-set method. The arrays from `ordered` to `sets` are workspace."""
    low, high = ranges[0], ranges[1]
    for row in range(len(rows)):
        for rank in range(len(ordered)):
            ordered[rank] = rows[row, orders[row, rank]]
        rank_ranges(ordered, radii[row], ranges)
        counts[row, 0], counts[row, 1] = _count_by_bit_sets(
            orders[row], ranks, low, high, below, sets
        )


@kernel
def _count_by_bit_sets(
    order: Words, ranks: Ranks, low: Ranks, high: Ranks, below: NDArray[np.uint16], sets: Words
) -> tuple[int, int]:
    """Return one row's numbers of template pairs that match for 2 and for 3 samples.

    `order` sorts the row. The samples within the radius of rank k have the ranks from `low[k]` to
    below `high[k]`.
    """
    samples = len(order)
    templates = np.uint64(samples - 2)
    one_step, two_steps = np.uint64(1), np.uint64(2)
    full = ~np.uint64(0)
    for rank in range(samples):
        ranks[order[rank]] = rank
    pairs, longer = 0, 0
    for start in range(0, samples, BLOCK):
        stop = min(start + BLOCK, samples)
        _fill_rank_sets(order[start:stop], ranks, one_step, below[0], sets[0])
        _fill_rank_sets(order[start:stop], ranks, two_steps, below[1], sets[1])
        for template_rank in range(np.int64(low[start]), stop):
            # Only partners of higher rank, so that each pair counts once.
            first = max(template_rank + 1, start) - start
            last = min(int(high[template_rank]), stop) - 1 - start
            if order[template_rank] >= templates or last < first:
                continue
            second = ranks[order[template_rank] + one_step]
            third = ranks[order[template_rank] + two_steps]
            second_low, second_high = below[0, low[second]], below[0, high[second]]
            third_low, third_high = below[1, low[third]], below[1, high[third]]
            mask = full << np.uint64(first & 63)
            for word in range(first >> 6, (last >> 6) + 1):
                if word == last >> 6:
                    mask &= full >> np.uint64(63 - (last & 63))
                column = np.uint64(word)
                matches = mask & (sets[0, second_high, column] ^ sets[0, second_low, column])
                pairs += count_ones(matches)
                longer += count_ones(
                    matches & (sets[1, third_high, column] ^ sets[1, third_low, column])
                )
                mask = full
    return pairs, longer


@kernel
def _fill_rank_sets(
    starts: Words, ranks: Ranks, lag: np.uint64, below: NDArray[np.uint16], sets: Words
) -> None:
    """Make sets[below[k]] the templates of `starts` whose sample at `lag` has a rank under k."""
    templates = np.uint64(len(ranks) - 2)
    below[:] = 0
    for start in starts:
        if start < templates:
            below[ranks[start + lag]] = 1
    total = 0
    for rank in range(len(below)):
        below[rank], total = total, total + below[rank]
    sets[: total + 1] = 0
    for bit, start in enumerate(starts):
        if start < templates:
            sets[below[ranks[start + lag]] + 1, bit >> 6] = np.uint64(1) << np.uint64(bit & 63)
    for size in range(total):
        for word in range(WORDS):
            sets[size + 1, word] |= sets[size, word]
