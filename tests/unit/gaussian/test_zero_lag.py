"""Neural complexity and interaction information, against their definitions."""

from itertools import combinations

import numpy as np
import pytest

import reference
from eeginfo.gaussian.complexity import neural_complexity
from eeginfo.gaussian.interaction import interaction_information
from signals import var3


@pytest.mark.parametrize("channels", [2, 3, 7])
def test_neural_complexity_equals_one_determinant_per_subset(channels):
    x = var3(channels)
    assert neural_complexity(x) == pytest.approx(reference.neural_complexity(x), abs=1e-9)


def test_interaction_information_equals_its_definition():
    x = var3(5)
    covariance = np.cov(x.T)

    def information(a, b):
        return reference.mutual_information(covariance, a, b) / np.log(2)

    expected = [
        information([a], [b]) - (information([a], [b, c]) - information([a], [c]))
        for a, b, c in combinations(range(5), 3)
    ]
    np.testing.assert_allclose(interaction_information(x), expected, atol=1e-9)
