"""Interaction information from counts of binned samples."""

import math

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.studies.triplets import bit_counts

# Channels x samples, each a bin's number.
Codes = NDArray[np.uint8]
Counts = NDArray[np.int32]

# Up to here, counting 64 samples at a time for each cell beats visiting each sample.
MAX_BINS_FOR_BITS = 6


def bin_codes(x: Floats, bins: int, equal_count: bool = False) -> Codes:
    """Bins of equal width over each channel's range, or bins between its quantiles."""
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
    """Entropies in bits, for windows of one length."""

    def __init__(self, bins: int, samples: int) -> None:
        self.bins = bins
        shares = np.arange(1, samples + 1) / samples
        self._entropy_terms = np.r_[0, -shares * np.log2(shares)]

    def joint_entropies(self, codes: Codes) -> Floats:
        """H(X,Y) of each two channels; the diagonal is H(X)."""
        return _joint_entropies(codes, self.bins, self._entropy_terms)

    def interaction(self, codes: Codes) -> Floats:
        """For each triplet, in the order of `itertools.combinations`."""
        values = np.zeros(math.comb(len(codes), 3))
        if self.bins <= bit_counts.BINS:
            pairs = bit_counts.entropies_by_bits(codes, self._entropy_terms, values)
        elif self.bins <= MAX_BINS_FOR_BITS:
            pairs = _triple_entropies_by_bits(codes, self.bins, self._entropy_terms, values)
        else:
            pairs = self.joint_entropies(codes)
            _triple_entropies_by_samples(codes, self.bins, self._entropy_terms, values)
        _subtract_lower_orders(pairs.diagonal().copy(), pairs, values)
        return values


@kernel
def _subtract_lower_orders(singles: Floats, pairs: Floats, values: Floats) -> None:
    index = np.uint64(0)
    for x in range(len(pairs)):
        for y in range(x + 1, len(pairs)):
            both, joint = singles[x] + singles[y], pairs[x, y]
            for z in range(np.uint64(y + 1), np.uint64(len(pairs))):
                values[index] += both + singles[z] - joint - pairs[x, z] - pairs[y, z]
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
    """Leaves `counts` at zero again."""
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
def _ones(word: np.uint64) -> np.uint64:
    """LLVM turns this into the processor's population count."""
    word = word - ((word >> np.uint64(1)) & np.uint64(0x5555555555555555))
    twos = np.uint64(0x3333333333333333)
    word = (word & twos) + ((word >> np.uint64(2)) & twos)
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return (word * np.uint64(0x0101010101010101)) >> np.uint64(56)


@kernel
def _triple_entropies_by_bits(codes: Codes, bins: int, terms: Floats, values: Floats) -> Floats:
    """Each bin of each channel is a bit mask over the samples. Returns the joint entropies."""
    channels, samples = codes.shape
    words, last = (samples + 63) // 64, bins - 1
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
                        count += _ones(masks[x, a, word] & masks[y, b, word])
                    pair_counts[x, y, a, b] = count
                    pairs[x, y] += terms[count]

    both = np.empty((last, last, words), dtype=np.uint64)
    cube = np.empty((bins, bins, bins), dtype=np.int64)
    index = 0
    for x in range(channels):
        for y in range(x + 1, channels - 1):
            for a in range(last):
                for b in range(last):
                    for word in range(words):
                        both[a, b, word] = masks[x, a, word] & masks[y, b, word]
            for z in range(y + 1, channels):
                # The cells of each channel's last bin are what the pairs' counts leave over.
                for b in range(bins):
                    for c in range(bins):
                        cube[last, b, c] = pair_counts[y, z, b, c]
                entropy = 0.0
                for a in range(last):
                    for c in range(bins):
                        cube[a, last, c] = pair_counts[x, z, a, c]
                    for b in range(last):
                        rest = pair_counts[x, y, a, b]
                        for c in range(bins):
                            cell = rest
                            if c < last:
                                count = np.uint64(0)
                                for word in range(words):
                                    count += _ones(both[a, b, word] & masks[z, c, word])
                                cell = np.int64(count)
                                rest -= cell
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
