"""The joint entropies of all pairs and triplets in up to four bins, 64 samples at a time.

The samples in a bin are held as a bit set, in 64-bit words. A triplet's contingency table consists
of the tables of the pair (Y, Z) within each bin of X. So the samples are sorted by their bin of X,
and each of those tables is counted over a few words only. The counts within X's fullest bin, and
those in the last bins of Y and Z, follow by subtraction.

`terms[n]` is -p log2 p for a cell that holds n samples.

Indices are unsigned in the inner loops, since numba tests each signed one for a negative value.
"""

import numpy as np
from numpy import uint64 as unsigned
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.series.bits import Words, count_ones

BINS = 4
# A channel has one bit for each bin but the last.
BITS = BINS - 1
CHANNELS_PER_WORD = 64 // BITS

# Contingency tables, as channel pairs x cells.
Tables = NDArray[np.uint32]


@kernel
def entropies_by_bits(codes: NDArray[np.uint8], terms: Floats, triplets: Floats) -> Floats:
    """Add H(X,Y,Z) to `triplets`. Return H(X,Y) as an upper triangle, with H(X) on the diagonal."""
    channels, samples = codes.shape
    rows = _bits_of_samples(codes)
    pair_tables = np.empty((channels * (channels - 1) // 2, BINS**2), dtype=np.uint32)
    order = np.empty((BINS, samples), dtype=np.uint32)
    sizes = np.zeros(BINS, dtype=np.int64)
    sizes[0] = samples
    for sample in range(samples):
        order[0, sample] = sample
    first = len(rows) * 0  # for a literal zero, numba would compile both functions once more
    sets, starts = _sets_of_samples(rows, order, sizes, first)
    _count_pairs(sets, starts[0], starts[1], samples, first, channels, pair_tables)
    singles = _single_counts(sets, channels, samples)

    within_bins = np.empty((BINS, len(pair_tables), BINS**2), dtype=np.uint32)
    done = 0
    for x in range(channels - 2):
        count = (channels - x - 1) * (channels - x - 2) // 2
        fullest = 0
        for a in range(BINS):
            sizes[a] = singles[x, a]
            fullest = a if sizes[a] > sizes[fullest] else fullest
        sizes[fullest] = 0
        _sort_samples(sets, x, sizes, order)
        sorted_sets, starts = _sets_of_samples(rows, order, sizes, x + 1)
        remainder = within_bins[fullest, :count].reshape(-1)
        _copy(pair_tables[len(pair_tables) - count :].reshape(-1), remainder)
        for a in range(BINS):
            if a != fullest:
                tables = within_bins[a, :count]
                _count_pairs(
                    sorted_sets, starts[a], starts[a + 1], sizes[a], x + 1, channels, tables
                )
                _subtract(tables.reshape(-1), remainder)
        triplets_of_x = triplets[done : done + count]
        for a in range(BINS):
            _add_entropies(within_bins[a], terms, triplets_of_x)
        done += count
    return _pair_entropies(singles, pair_tables, terms)


@kernel
def _row_of(channel: int) -> int:
    """Return the row of the bit sets that holds a channel's first bin."""
    return 64 * (channel // CHANNELS_PER_WORD) + BITS * (channel % CHANNELS_PER_WORD)


@kernel
def _rows_of(channel: int) -> tuple[unsigned, unsigned, unsigned]:
    row = unsigned(_row_of(channel))
    return row, row + unsigned(1), row + unsigned(2)


@kernel
def _bits_of_samples(codes: NDArray[np.uint8]) -> Words:
    """Pack the bins one-hot, as channel groups x samples. A channel's last bin has no bit set."""
    channels, samples = codes.shape
    rows = np.zeros((-(-channels // CHANNELS_PER_WORD), samples), dtype=np.uint64)
    for channel in range(channels):
        row = rows[channel // CHANNELS_PER_WORD]
        channel_codes = codes[channel]
        first = unsigned(1) << unsigned(_row_of(channel) % 64)
        for sample in range(samples):
            row[sample] |= (first << unsigned(channel_codes[sample] & BITS)) & (first * unsigned(7))
    return rows


@kernel
def _sort_samples(sets: Words, channel: int, sizes: NDArray[np.int64], order: Tables) -> None:
    """Write the indices of the first `sizes[a]` samples in a channel's bin `a` to `order[a]`."""
    row = _row_of(channel)
    for a in range(BINS):
        indices, done, size = order[a], unsigned(0), unsigned(sizes[a])
        for word in range(sets.shape[1]):
            if a < BITS:
                members = sets[row + a, word]
            else:
                members = ~(sets[row, word] | sets[row + 1, word] | sets[row + 2, word])
            for _ in range(min(count_ones(members), int(size - done))):
                below = members - unsigned(1)
                indices[done] = 64 * word + count_ones(below & ~members)
                members &= below
                done += unsigned(1)


@kernel
def _sets_of_samples(
    rows: Words, order: Tables, sizes: NDArray[np.int64], first_channel: int
) -> tuple[Words, NDArray[np.int64]]:
    """Return the bit set of each bin of each channel, over the samples listed in `order`.

    Each row of `order` starts a new word. The second array holds those starts.
    """
    starts = np.zeros(len(sizes) + 1, dtype=np.int64)
    for part in range(len(sizes)):
        starts[part + 1] = starts[part] + (sizes[part] + 63) // 64
    sets = np.zeros((64 * len(rows), starts[-1]), dtype=np.uint64)
    for group in range(first_channel // CHANNELS_PER_WORD, len(rows)):
        block, row = sets[64 * group : 64 * (group + 1)], rows[group]
        for part in range(len(sizes)):
            for word in range(starts[part], starts[part + 1]):
                done = 64 * (word - starts[part])
                for bit in range(min(64, sizes[part] - done)):
                    block[bit, unsigned(word)] = row[order[part, unsigned(done + bit)]]
        _transpose_bits(block.reshape(-1))
    return sets, starts


@kernel
def _transpose_bits(block: Words) -> None:
    """Transpose each column of 64 words as a 64 x 64 bit matrix, by swapping blocks of it."""
    width, step, mask = len(block) // 64, 32, unsigned(0xFFFFFFFF)
    while step:
        run, shift = step * width, unsigned(step)
        for part in range(32 // step):
            for index in range(run):
                upper = unsigned(2 * part * run + index)
                lower = upper + unsigned(run)
                swap = ((block[upper] >> shift) ^ block[lower]) & mask
                block[upper] ^= swap << shift
                block[lower] ^= swap
        step //= 2
        mask ^= mask << unsigned(step)


@kernel
def _count_pairs(
    sets: Words, start: int, stop: int, samples: int, first: int, channels: int, tables: Tables
) -> None:
    """Fill `tables` for the pairs of channels from `first` on, over the words `start:stop`."""
    words = range(unsigned(start), unsigned(stop))
    sums = np.empty((channels, BITS), dtype=np.int64)
    for y in range(first, channels):
        for b in range(BITS):
            row, total = unsigned(_row_of(y) + b), 0
            for word in words:
                total += count_ones(sets[row, word])
            sums[y, b] = total

    pair = unsigned(0)
    for y in range(unsigned(first), unsigned(channels)):
        y0, y1, y2 = _rows_of(y)
        in_last = samples - sums[y, 0] - sums[y, 1] - sums[y, 2]
        for z in range(y + unsigned(1), unsigned(channels)):
            z0, z1, z2 = _rows_of(z)
            # Written out, so that the nine counts stay in registers.
            n00 = n01 = n02 = n10 = n11 = n12 = n20 = n21 = n22 = 0
            for word in words:
                c0, c1, c2 = sets[z0, word], sets[z1, word], sets[z2, word]
                b0, b1, b2 = sets[y0, word], sets[y1, word], sets[y2, word]
                n00 += count_ones(b0 & c0)
                n01 += count_ones(b0 & c1)
                n02 += count_ones(b0 & c2)
                n10 += count_ones(b1 & c0)
                n11 += count_ones(b1 & c1)
                n12 += count_ones(b1 & c2)
                n20 += count_ones(b2 & c0)
                n21 += count_ones(b2 & c1)
                n22 += count_ones(b2 & c2)
            n30 = sums[z, 0] - n00 - n10 - n20
            n31 = sums[z, 1] - n01 - n11 - n21
            n32 = sums[z, 2] - n02 - n12 - n22
            tables[pair, 0], tables[pair, 1], tables[pair, 2] = n00, n01, n02
            tables[pair, 4], tables[pair, 5], tables[pair, 6] = n10, n11, n12
            tables[pair, 8], tables[pair, 9], tables[pair, 10] = n20, n21, n22
            tables[pair, 12], tables[pair, 13], tables[pair, 14] = n30, n31, n32
            tables[pair, 3] = sums[y, 0] - n00 - n01 - n02
            tables[pair, 7] = sums[y, 1] - n10 - n11 - n12
            tables[pair, 11] = sums[y, 2] - n20 - n21 - n22
            tables[pair, 15] = in_last - n30 - n31 - n32
            pair += unsigned(1)


@kernel
def _single_counts(sets: Words, channels: int, samples: int) -> NDArray[np.int64]:
    """Return the number of samples in each bin, as channels x bins."""
    counts = np.zeros((channels, BINS), dtype=np.int64)
    for x in range(channels):
        for a in range(BITS):
            for bits in sets[_row_of(x) + a]:
                counts[x, a] += count_ones(bits)
        counts[x, BITS] = samples - counts[x, 0] - counts[x, 1] - counts[x, 2]
    return counts


@kernel
def _copy(source: Tables, target: Tables) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def _subtract(part: Tables, whole: Tables) -> None:
    for index in range(len(part)):
        whole[index] -= part[index]


@kernel
def _add_entropies(tables: Tables, terms: Floats, entropies: Floats) -> None:
    for pair in range(len(entropies)):
        entropy = entropies[pair]
        for cell in range(BINS**2):
            entropy += terms[tables[pair, cell]]
        entropies[pair] = entropy


@kernel
def _pair_entropies(singles: NDArray[np.int64], tables: Tables, terms: Floats) -> Floats:
    by_pair, entropies = np.zeros(len(tables)), np.zeros((len(singles), len(singles)))
    _add_entropies(tables, terms, by_pair)
    pair = 0
    for x in range(len(singles)):
        for count in singles[x]:
            entropies[x, x] += terms[count]
        for y in range(x + 1, len(singles)):
            entropies[x, y] = by_pair[pair]
            pair += 1
    return entropies
