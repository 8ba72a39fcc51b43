"""The rank-based inverse normal transform."""

import numpy as np
import pytest
from scipy import stats

from eeginfo.recordings.epoching.filters import to_normal


def test_the_normal_transform_gives_ties_one_rank():
    transformed = to_normal(np.array([[5.0], [1], [5], [9]]))
    assert transformed.ravel() == pytest.approx(stats.norm.ppf([0.5, 0.125, 0.5, 0.875]))
