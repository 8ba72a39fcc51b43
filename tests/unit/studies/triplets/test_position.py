from itertools import combinations, product
from math import dist

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from eeginfo.gaussian.interaction import interaction_of_correlation
from eeginfo.studies.triplets.electrodes import electrode_sums, redundancy_by_position
from eeginfo.studies.triplets.grid import mean_by_distance, mean_by_shape
from eeginfo.studies.triplets.resection import resection_test
from eeginfo.validation.triplets import smooth

GRID = list(product(range(4), range(5)))
CENTRE = np.array([row in (1, 2) and column in (1, 2, 3) for row, column in GRID])


def rng(seed=0):
    return np.random.default_rng(seed)


def test_means_by_position_equal_a_plain_search():
    grid = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (2, 1), (7, 7)]
    shapes = [sorted(dist(*side) for side in combinations(t, 2)) for t in combinations(grid, 3)]
    values = rng().normal(size=len(shapes))
    expected = [values[[other == shape for other in shapes]].mean() for shape in shapes]
    assert mean_by_shape(values, grid) == pytest.approx(expected)

    pairs, apart = rng().random((7, 7)), np.array([[dist(a, b) for b in grid] for a in grid])
    assert mean_by_distance(pairs, grid)[0] == pytest.approx(
        [pairs[apart == d].mean() for d in apart[0]]
    )


def test_position_explains_all_of_a_grid_without_a_focus():
    ii = interaction_of_correlation(smooth(3))
    every = np.ones(len(ii), bool)
    r = electrode_sums(ii, every, 20)["redundancy"]
    test = resection_test(r, redundancy_by_position(ii, every, GRID), CENTRE, GRID, rng())
    assert test.auc == test.auc_position == roc_auc_score(CENTRE, r) == 1
    assert (test.auc_adjusted, test.p) == (0.5, 1)


def test_a_map_of_zeros_marks_nothing():
    test = resection_test(np.zeros(20), np.zeros(20), CENTRE, GRID, rng())
    assert (test.auc, test.auc_position, test.auc_adjusted, test.p) == (0.5, 0.5, 0.5, 1)
