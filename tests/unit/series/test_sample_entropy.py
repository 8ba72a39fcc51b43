"""The counts of matching templates, against brute force."""

import numpy as np
import pytest

from eeginfo.series.sample_entropy import count_matches


@pytest.mark.parametrize("length", [4, 5, 64, 66, 511, 512, 513, 514, 1100])
@pytest.mark.parametrize("radius", [0.0, 0.1, 0.3, 9.0])
def test_matches_equal_brute_force_even_at_the_radius(length, radius):
    series = np.random.default_rng(length).normal(size=length).round(1)
    near = np.abs(series[:, None] - series) <= radius
    pairs = np.triu(near[:-2, :-2] & near[1:-1, 1:-1], 1)
    expected = [pairs.sum(), (pairs & near[2:, 2:]).sum()]
    assert count_matches(series[None], np.array([radius])).tolist() == [expected]
