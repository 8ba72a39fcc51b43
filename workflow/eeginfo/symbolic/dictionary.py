"""The dictionary parse that Schartner et al. call Lempel-Ziv complexity. It is not LZ76."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.kernels import kernel
from eeginfo.core.seeds import random_stream


def dictionary_size(bits: NDArray[np.bool_]) -> int:
    """Return the number of words in the dictionary parse of a binary sequence.

    A word is extended while it is in the dictionary. Once it is new it is stored, and the next word
    starts from its last bit. 0010110 stores 0, 00, 01, 10 and 011, and ends inside the known word
    10.

    >>> dictionary_size(np.array([0, 0, 1, 0, 1, 1, 0], dtype=bool))
    5
    """
    return int(_dictionary_sizes(np.atleast_2d(bits))[0]) if len(bits) else 0


def relative_sizes(rows: NDArray[np.bool_], seed: int) -> Floats:
    """Return each row's dictionary size, divided by that of a seeded shuffle of the row."""
    # All rows use one permutation, so a row's value does not depend on its position.
    shuffled = _permutation(seed, rows.shape[1]) < rows.sum(axis=1, keepdims=True)
    return _dictionary_sizes(rows) / _dictionary_sizes(shuffled)


@lru_cache(maxsize=8)
def _permutation(seed: int, length: int) -> NDArray[np.intp]:
    return random_stream(seed, "dictionary").permutation(length)


def _dictionary_sizes(rows: NDArray[np.bool_]) -> NDArray[np.int64]:
    sizes = np.empty(len(rows), np.int64)
    tree = np.empty((rows.shape[1] + 2, 2), np.uint32)
    _parse_rows(np.ascontiguousarray(rows, dtype=np.bool_).view(np.uint8), tree, sizes)
    return sizes


@kernel
def _parse_rows(
    rows: NDArray[np.uint8], tree: NDArray[np.uint32], sizes: NDArray[np.int64]
) -> None:
    for row in range(len(rows)):
        tree[:] = 0
        sizes[row] = _parse(rows[row], tree)


@kernel
def _parse(bits: NDArray[np.uint8], tree: NDArray[np.uint32]) -> int:
    """Return the dictionary size, building its trie in `tree` (nodes x 2 children, zeroed).

    Nodes 0 and 1 are the single bits. They are no node's child, so 0 marks an unknown word.
    """
    nodes, word = 2, np.uint32(bits[0])
    for bit in bits[1:]:
        if tree[word, bit]:
            word = tree[word, bit]
        else:
            tree[word, bit] = nodes
            nodes, word = nodes + 1, np.uint32(bit)
    # Of the single bits, only the very first is ever stored.
    return nodes - 1
