"""Lempel-Ziv (1976) complexity, in time linear in the length of the sequence."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.arrays import refuse_masked
from eeginfo.core.kernels import kernel
from eeginfo.errors import NotComputable

States = NDArray[np.int32]

# The automaton has a column for each letter, so larger alphabets are spelt in base 4.
MAX_LETTERS = 16


def lempel_ziv(symbols: ArrayLike | str) -> int:
    """Count the phrases of the LZ76 parse, an unfinished last phrase included.

    A phrase ends at the first symbol that makes it new: not a copy of anything that starts
    earlier. 1001111011000010 parses as 1, 0, 01, 1110, 1100, 0010.

    Parameters
    ----------
    symbols
        A string, or a sequence of whole numbers, truth values or other symbols.

    Returns
    -------
    int
        The number of phrases.

    Examples
    --------
    >>> lempel_ziv("1001111011000010")
    6
    """
    refuse_masked(symbols)
    try:
        sequence = np.asarray(list(symbols) if isinstance(symbols, str) else symbols)
    except ValueError as error:
        kind = type(symbols).__name__
        raise NotComputable(f"expected one sequence of symbols, got a {kind}") from error
    if sequence.ndim != 1:
        raise NotComputable(f"expected one sequence of symbols, got shape {sequence.shape}")
    if sequence.dtype == np.bool_:
        return _phrases(sequence.astype(np.uint8), alphabet_size=2)
    if sequence.dtype.kind == "f" and not (sequence == np.round(sequence)).all():
        raise NotComputable("expected symbols, got fractions or NaN; binarise the signal first")
    alphabet, codes = np.unique(sequence, return_inverse=True)
    if len(alphabet) <= MAX_LETTERS:
        return _phrases(codes.astype(np.uint8), len(alphabet))
    shifts = np.arange(0, (len(alphabet) - 1).bit_length(), 2)
    digits = (codes[:, None] >> shifts & 3).astype(np.uint8)
    digits[:, 0] += 4  # marks where a symbol starts, so that no match starts inside one
    return _phrases(digits.ravel(), alphabet_size=8, width=len(shifts))


def _phrases(letters: NDArray[np.uint8], alphabet_size: int, width: int = 1) -> int:
    """Count the LZ76 phrases of a sequence in which each symbol is spelt with `width` letters."""
    capacity = 2 * len(letters) + 1
    # One block from NumPy, which asks for huge pages: small ones cost as much as the parse.
    memory = np.full((alphabet_size + 2, capacity), -1, dtype=np.int32)
    follow = memory[2:].reshape(capacity, alphabet_size)
    return int(_count_phrases(letters, width, follow, memory[0], memory[1]))


@kernel
def _count_phrases(
    letters: NDArray[np.uint8], width: int, follow: States, suffix_link: States, longest: States
) -> int:
    """Grow a suffix automaton letter by letter, while walking the current phrase through it."""
    states, whole, longest[0] = 1, 0, 0
    phrases, phrase_start, phrase_state = 0, 0, 0

    for position, letter in enumerate(letters):
        # Here the automaton holds exactly the text before this letter.
        if position >= phrase_start:
            phrase_state = follow[phrase_state, letter]
            if phrase_state < 0:
                phrases += 1
                phrase_start, phrase_state = (position // width + 1) * width, 0

        state, whole = whole, states
        states += 1
        longest[whole] = longest[state] + 1
        while state >= 0 and follow[state, letter] < 0:
            follow[state, letter] = whole
            state = suffix_link[state]
        if state < 0:
            suffix_link[whole] = 0
            continue
        target = follow[state, letter]
        if longest[target] == longest[state] + 1:
            suffix_link[whole] = target
            continue

        clone = states
        states += 1
        longest[clone] = longest[state] + 1
        for column in range(follow.shape[1]):
            follow[clone, column] = follow[target, column]
        suffix_link[clone] = suffix_link[target]
        suffix_link[target] = suffix_link[whole] = clone
        while state >= 0 and follow[state, letter] == target:
            follow[state, letter] = clone
            state = suffix_link[state]
        if phrase_state == target and position - phrase_start < longest[clone]:
            phrase_state = clone

    return phrases + (phrase_start < len(letters))
