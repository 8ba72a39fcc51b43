"""Lempel-Ziv (1976) complexity, in time linear in the length of the sequence."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.errors import NotComputable
from eeginfo.kernels import kernel


def lempel_ziv(symbols: ArrayLike | str) -> int:
    """Count the phrases of the LZ76 parse, an unfinished last phrase included.

    A phrase ends at the first symbol that makes it new: not a copy of anything that starts
    earlier. 1001111011000010 parses as 1, 0, 01, 1110, 1100, 0010.

    >>> lempel_ziv("1001111011000010")
    6
    """
    sequence = np.asarray(list(symbols) if isinstance(symbols, str) else symbols)
    if sequence.ndim != 1:
        raise NotComputable(f"expected one sequence of symbols, got shape {sequence.shape}")
    if sequence.dtype == np.bool_:
        return int(_count_phrases(sequence.astype(np.int32), 2))
    if sequence.dtype.kind == "f" and not (sequence == np.round(sequence)).all():
        raise NotComputable("expected symbols, got fractions or NaN; binarise the signal first")
    alphabet, codes = np.unique(sequence, return_inverse=True)
    return int(_count_phrases(codes.astype(np.int32), len(alphabet)))


@kernel
def _count_phrases(codes: NDArray[np.int32], alphabet_size: int) -> int:
    """Grow a suffix automaton symbol by symbol, while walking the current phrase through it."""
    capacity = 2 * len(codes) + 1
    follow = np.full((capacity, alphabet_size), -1, dtype=np.int32)
    suffix_link = np.full(capacity, -1, dtype=np.int32)
    longest = np.zeros(capacity, dtype=np.int32)
    states, whole = 1, 0
    phrases, phrase_state, phrase_length = 0, 0, 0

    for symbol in codes:
        # Here the automaton holds exactly the text before this symbol.
        phrase_state = follow[phrase_state, symbol]
        phrase_length += 1
        if phrase_state < 0:
            phrases += 1
            phrase_state, phrase_length = 0, 0

        state, whole = whole, states
        states += 1
        longest[whole] = longest[state] + 1
        while state >= 0 and follow[state, symbol] < 0:
            follow[state, symbol] = whole
            state = suffix_link[state]
        if state < 0:
            suffix_link[whole] = 0
            continue
        target = follow[state, symbol]
        if longest[target] == longest[state] + 1:
            suffix_link[whole] = target
            continue

        clone = states
        states += 1
        longest[clone] = longest[state] + 1
        for other in range(alphabet_size):
            follow[clone, other] = follow[target, other]
        suffix_link[clone] = suffix_link[target]
        suffix_link[target] = suffix_link[whole] = clone
        while state >= 0 and follow[state, symbol] == target:
            follow[state, symbol] = clone
            state = suffix_link[state]
        if phrase_state == target and phrase_length <= longest[clone]:
            phrase_state = clone

    return phrases + (phrase_length > 0)
