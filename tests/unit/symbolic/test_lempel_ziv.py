"""LZ76 and the dictionary parse, against known parses and antropy."""

import antropy
import numpy as np
import pytest

from eeginfo.errors import NotComputable
from eeginfo.symbolic.binary_phrases import MAX_SEARCHED, phrase_counts
from eeginfo.symbolic.dictionary import dictionary_size
from eeginfo.symbolic.lempel_ziv import lempel_ziv


@pytest.mark.parametrize(
    ("symbols", "phrases"),
    [("1001111011000010", 6), ("", 0), ("0", 1), ("0000", 2), ("0101010", 3), ("abc", 3)],
)
def test_lempel_ziv_of_sequences_parsed_on_paper(symbols, phrases):
    assert lempel_ziv(symbols) == phrases


@pytest.mark.parametrize("alphabet", [2, 3, 7, 16, 17, 65, 720])
def test_lempel_ziv_equals_antropy(alphabet):
    rng = np.random.default_rng(alphabet)
    for length in [*range(2, 120), 3000]:
        symbols = np.repeat(rng.integers(alphabet, size=length), rng.integers(1, 4, size=length))
        assert lempel_ziv(symbols) == antropy.lziv_complexity(symbols)


def test_lempel_ziv_of_a_large_alphabet_needs_little_memory():
    distinct = np.arange(100_000)  # a column for each symbol would take 80 GB
    assert lempel_ziv(np.r_[distinct, distinct]) == len(distinct) + 1


def test_lempel_ziv_refuses_a_continuous_signal():
    with pytest.raises(NotComputable, match="binarise"):
        lempel_ziv([0.1, 0.7, 0.3])


@pytest.mark.parametrize("length", [1, 2, 9, 63, 64, 65, 129, 700, 3000, MAX_SEARCHED + 1])
def test_the_bitwise_search_equals_the_automaton(length):
    rng = np.random.default_rng(length)
    rows = [rng.random(length) < share for share in (0, 0.003, 0.05, 0.5, 0.99, 1)]
    rows += [np.cumsum(row) % 2 == 1 for row in rows]
    for period in (2, 7, 64, 150):
        cycle = np.resize(rng.random(period) < 0.5, length)
        rows += [cycle, cycle ^ (rng.random(length) < 0.005)]
    assert phrase_counts(np.array(rows)).tolist() == [lempel_ziv(row) for row in rows]


@pytest.mark.parametrize(
    ("text", "stored"), [("1", "1"), ("0000000", "0 00 000 0000"), ("010101", "0 01 10 010")]
)
def test_dictionary_sizes_of_known_parses(text, stored):
    assert dictionary_size(np.array(list(text)) == "1") == len(stored.split())
