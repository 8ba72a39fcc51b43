"""LZ76 of short binary sequences, for which comparing 64 bits at once beats the automaton.

A window is the 64 bits that start at one position. Windows are grouped by a key, their leading
bits, so that the longest earlier match of a phrase is sought in one small group.
"""

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.series.bits import Words, leading_zeros
from eeginfo.symbolic.lempel_ziv import lempel_ziv

Places = NDArray[np.uint32]

# The search takes quadratic time. Beyond this length, the automaton's linear time is safer.
MAX_SEARCHED = 50_000
# The key length is chosen to give about this many windows per group.
GROUP_SIZE = 4


def median_phrase_counts(rows: Floats) -> NDArray[np.int64]:
    """Return the LZ76 count of each row binarised at its median, or 0 if no sample exceeds it."""
    rows = np.ascontiguousarray(rows)
    # No sample lies between the lower middle value and the median, and this is quicker to find.
    middle = (rows.shape[1] - 1) // 2
    bits = rows > np.partition(rows, middle)[:, middle, None]
    return phrase_counts(bits) * bits.any(axis=1)


def phrase_counts(rows: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return the LZ76 phrase count of each binary row, equal to that of `lempel_ziv`."""
    length = rows.shape[1]
    if length > MAX_SEARCHED:
        return np.array([lempel_ziv(row) for row in rows])
    words = length // 64 + 1
    packed = np.zeros((len(rows), 8 * (words + 1)), dtype=np.uint8)
    packed[:, : (length + 7) // 8] = np.packbits(rows, axis=1)
    windows, grouped = np.empty((2, 64 * words), dtype=np.uint64)
    keys = 2 ** max(1, (length // GROUP_SIZE).bit_length() - 1)
    places = np.empty(length, dtype=np.uint32)
    edges = np.empty((2, keys), dtype=np.uint32)
    counts = np.empty(len(rows), dtype=np.int64)
    _count_rows(packed.view(">u8").astype(np.uint64), windows, grouped, places, edges, counts)
    return counts


@kernel
def _count_rows(
    rows: Words,
    windows: Words,
    grouped: Words,
    places: Places,
    edges: Places,
    counts: NDArray[np.int64],
) -> None:
    """Write each packed row's phrase count into `counts`. The arrays between are workspace."""
    filled = windows[: len(places)]
    for row in range(len(rows)):
        _fill_windows(rows[row], windows)
        _allocate_groups(filled, edges[0], edges[1])
        counts[row] = _count_phrases(filled, grouped, places, edges[0], edges[1])


@kernel
def _fill_windows(words: Words, windows: Words) -> None:
    """Set each window to the 64 bits from its position on, the earliest most significant."""
    for word in range(len(words) - 1):
        # Two shifts, since one by all 64 bits is undefined.
        current, following = words[word], words[word + 1] >> np.uint64(1)
        for bit in range(64):
            window = current << np.uint64(bit) | following >> np.uint64(63 - bit)
            windows[np.uint64(64 * word + bit)] = window


@kernel
def _key_shift(keys: int) -> np.uint64:
    """Return the right shift that reduces a window to one of `keys` keys, a power of two."""
    return np.uint64(leading_zeros(np.uint64(keys - 1)))


@kernel
def _allocate_groups(windows: Words, begins: Places, ends: Places) -> None:
    """Give each key an empty range of slots, large enough for all of its windows."""
    shift = _key_shift(len(ends))
    ends[:] = 0
    for place in range(len(windows)):
        ends[windows[place] >> shift] += 1
    total = 0
    for key in range(len(ends)):
        begins[key], total = total, total + ends[key]
        ends[key] = begins[key]


@kernel
def _count_phrases(
    windows: Words, grouped: Words, places: Places, begins: Places, ends: Places
) -> int:
    """Return the LZ76 phrase count of one sequence.

    Of the earlier windows, the one with the least XOR shares the longest prefix with the phrase. A
    key's group fills the slots from `begins[key]` to below `ends[key]`, in `grouped` with its
    windows so far and in `places` with their positions.
    """
    length, shift = len(windows), _key_shift(len(ends))
    phrases, start, indexed = 1, 1, 0
    while start < length:
        for place in range(indexed, start):
            window = windows[np.uint64(place)]
            slot = ends[window >> shift]
            grouped[slot], places[slot] = window, place
            ends[window >> shift] = slot + 1
        indexed = start
        phrase_window = windows[start]

        # Find the non-empty group whose key shares the longest prefix with the phrase's.
        key, key_xor = np.int64(phrase_window >> shift), 0
        while begins[key ^ key_xor] == ends[key ^ key_xor]:
            key_xor += 1
        begin, end = begins[key ^ key_xor], ends[key ^ key_xor]
        least_xor = grouped[begin] ^ phrase_window
        if not key_xor:  # otherwise the match ends within the key, so any member will do
            for slot in range(begin, end):
                least_xor = min(least_xor, grouped[np.uint64(slot)] ^ phrase_window)
        copied = leading_zeros(least_xor)

        if copied == 64:  # the match may continue past the window
            for slot in range(begin, end):
                earlier, matched, run = np.int64(places[slot]), 0, 64
                while run == 64 and start + matched < length:
                    run = leading_zeros(windows[earlier + matched] ^ windows[start + matched])
                    matched += run
                copied = max(copied, matched)
        phrases, start = phrases + 1, start + copied + 1
    return phrases
