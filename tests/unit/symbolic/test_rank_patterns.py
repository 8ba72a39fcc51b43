"""Counts of ordinal patterns in long and wide arrays."""

import numpy as np
import pytest

from eeginfo.symbolic.rank_patterns import pattern_counts


@pytest.mark.parametrize("shape", [(300_000, 1), (70_000, 3), (700, 600)])
def test_pattern_tallies_do_not_overflow(shape):
    rising = np.arange(np.prod(shape), dtype=float).reshape(shape)
    assert pattern_counts(rising, 1).tolist() == [[shape[0] - 2, 0, 0, 0, 0, 0]] * shape[1]
