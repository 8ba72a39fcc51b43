"""Interaction information from counts of binned samples.

In the kernels, `terms[n]` is -p log2 p for a cell that holds n of the window's samples.
"""

import math

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.studies.triplets import bit_counts

# Each sample's bin, as channels x samples.
Codes = NDArray[np.uint8]
Counts = NDArray[np.int32]

# Up to this many bins, counting each cell with bit masks is faster than visiting each sample.
MAX_BINS_FOR_BITS = 6


def bin_codes(x: Floats, bins: int, equal_count: bool = False) -> Codes:
    """Bin each channel of `x` (samples x channels), evenly over its range or at its quantiles."""
    if equal_count:
        edges = np.quantile(x, np.arange(1, bins) / bins, axis=0).T
        codes = np.array(
            [np.searchsorted(e, channel) for e, channel in zip(edges, x.T, strict=True)]
        )
    else:
        spread = np.ptp(x, axis=0)
        scaled = (x - x.min(axis=0)) / np.where(spread > 0, spread, 1)
        codes = np.minimum(scaled * bins, bins - 1).T
    return np.ascontiguousarray(codes, dtype=np.uint8)


class BinnedInformation:
    """Plug-in entropies and II in bits, for windows of one length."""

    def __init__(self, bins: int, samples: int) -> None:
        self.bins = bins
        shares = np.arange(1, samples + 1) / samples
        self._entropy_terms = np.r_[0, -shares * np.log2(shares)]

    def joint_entropies(self, codes: Codes) -> Floats:
        """Return H(X,Y) of each channel pair, with H(X) on the diagonal."""
        return _joint_entropies(codes, self.bins, self._entropy_terms)

    def interaction(self, codes: Codes) -> Floats:
        """Return the II of each triplet."""
        values = np.zeros(math.comb(len(codes), 3))
        if self.bins <= bit_counts.BINS:
            pairs = bit_counts.entropies_by_bits(codes, self._entropy_terms, values)
        elif self.bins <= MAX_BINS_FOR_BITS:
            pairs = _triple_entropies_by_bits(codes, self.bins, self._entropy_terms, values)
        else:
            pairs = self.joint_entropies(codes)
            _triple_entropies_by_samples(codes, self.bins, self._entropy_terms, values)
        _to_interaction(pairs.diagonal().copy(), pairs, values)
        return values


@kernel
def _to_interaction(singles: Floats, pairs: Floats, values: Floats) -> None:
    """Turn the H(X,Y,Z) in `values` into II, in place. Reads the upper triangle of `pairs`."""
    index = np.uint64(0)
    for x in range(len(pairs)):
        for y in range(x + 1, len(pairs)):
            singles_xy, joint_xy = singles[x] + singles[y], pairs[x, y]
            for z in range(np.uint64(y + 1), np.uint64(len(pairs))):
                values[index] += singles_xy + singles[z] - joint_xy - pairs[x, z] - pairs[y, z]
                index += np.uint64(1)


@kernel
def _joint_entropies(codes: Codes, bins: int, terms: Floats) -> Floats:
    channels = len(codes)
    entropies = np.empty((channels, channels))
    counts = np.zeros(bins * bins, dtype=np.int32)
    for x in range(channels):
        for y in range(x, channels):
            cells = codes[x].astype(np.int32) * bins + codes[y]
            entropies[x, y] = entropies[y, x] = _entropy_of_cells(cells, counts, terms)
    return entropies


@kernel
def _entropy_of_cells(cells: Counts, counts: Counts, terms: Floats) -> float:
    """Return the entropy of the samples' cells. `counts` is a buffer, zero before and after."""
    entropy = 0.0
    for cell in cells:
        counts[cell] += 1
    if len(counts) < len(cells):
        for cell in range(len(counts)):
            entropy += terms[counts[cell]]
        counts[:] = 0
    else:
        for cell in cells:
            entropy += terms[counts[cell]]
            counts[cell] = 0
    return entropy


@kernel
def _triple_entropies_by_samples(codes: Codes, bins: int, terms: Floats, values: Floats) -> None:
    """Write each triplet's H(X,Y,Z) to `values`, visiting every sample."""
    channels, samples = codes.shape
    counts = np.zeros(bins**3, dtype=np.int32)
    cells = np.empty(samples, dtype=np.int32)
    index = 0
    for x in range(channels):
        for y in range(x + 1, channels - 1):
            pair = (codes[x].astype(np.int32) * bins + codes[y]) * bins
            for z in range(y + 1, channels):
                for sample in range(samples):
                    cells[sample] = pair[sample] + codes[z, sample]
                values[index] = _entropy_of_cells(cells, counts, terms)
                index += 1


@kernel
def _popcount(word: np.uint64) -> np.uint64:
    """Count the set bits. LLVM compiles this idiom to the processor's own instruction."""
    word = word - ((word >> np.uint64(1)) & np.uint64(0x5555555555555555))
    twos = np.uint64(0x3333333333333333)
    word = (word & twos) + ((word >> np.uint64(2)) & twos)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return (word * np.uint64(0x0101010101010101)) >> np.uint64(56)


@kernel
def _triple_entropies_by_bits(codes: Codes, bins: int, terms: Floats, values: Floats) -> Floats:
    """Write each triplet's H(X,Y,Z) to `values`, and return H(X,Y) as an upper triangle.

    Each bin of each channel is a bit mask over the samples, so a cell's count is the number of bits
    in the AND of three masks.
    """
    channels, samples = codes.shape
    words = (samples + 63) // 64
    last = bins - 1
    masks = np.zeros((channels, bins, words), dtype=np.uint64)
    for x in range(channels):
        for sample in range(samples):
            masks[x, codes[x, sample], sample >> 6] |= np.uint64(1) << np.uint64(sample & 63)

    pair_counts = np.empty((channels, channels, bins, bins), dtype=np.int64)
    pairs = np.zeros((channels, channels))
    for x in range(channels):
        for y in range(x, channels):
            for a in range(bins):
                for b in range(bins):
                    count = np.uint64(0)
                    for word in range(words):
                        count += _popcount(masks[x, a, word] & masks[y, b, word])
                    pair_counts[x, y, a, b] = count
                    pairs[x, y] += terms[count]

    xy_masks = np.empty((last, last, words), dtype=np.uint64)
    cube = np.empty((bins, bins, bins), dtype=np.int64)
    index = 0
    for x in range(channels):
        for y in range(x + 1, channels - 1):
            for a in range(last):
                for b in range(last):
                    for word in range(words):
                        xy_masks[a, b, word] = masks[x, a, word] & masks[y, b, word]
            for z in range(y + 1, channels):
                # The cells of each channel's last bin follow from the pairs' counts by subtraction.
                for b in range(bins):
                    for c in range(bins):
                        cube[last, b, c] = pair_counts[y, z, b, c]
                entropy = 0.0
                for a in range(last):
                    for c in range(bins):
                        cube[a, last, c] = pair_counts[x, z, a, c]
                    for b in range(last):
                        remainder = pair_counts[x, y, a, b]
                        for c in range(bins):
                            cell = remainder
                            if c < last:
                                count = np.uint64(0)
                                for word in range(words):
                                    count += _popcount(xy_masks[a, b, word] & masks[z, c, word])
                                cell = np.int64(count)
                                remainder -= cell
                            entropy += terms[np.uint64(cell)]
                            cube[a, last, c] -= cell
                            cube[last, b, c] -= cell
                    for c in range(bins):
                        entropy += terms[np.uint64(cube[a, last, c])]
                        cube[last, last, c] -= cube[a, last, c]
                for b in range(bins):
                    for c in range(bins):
                        entropy += terms[np.uint64(cube[last, b, c])]
                values[index] = entropy
                index += 1
    return pairs
