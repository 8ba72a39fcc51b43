from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from eeginfo.studies.triplets.analysis import analyse_band
from eeginfo.studies.triplets.blocks import blocks_test
from eeginfo.studies.triplets.estimators import Binned, Gaussian
from eeginfo.studies.triplets.grid import Electrode, Patient
from eeginfo.studies.triplets.settings import Analysis
from eeginfo.studies.triplets.tables import PatientTables
from eeginfo.validation.triplets import (
    GAUSSIAN_BALANCE,
    draw_windows,
    drifting,
    paired,
    theta,
    white,
)


def rng(seed=0):
    return np.random.default_rng(seed)


def gaussian_ii(correlation):
    pairs = correlation[np.triu_indices(3, 1)]
    return np.log2(np.linalg.det(correlation) / np.prod(1 - pairs**2)) / 2


def run(estimator):
    return blocks_test(estimator, estimator.observed()[0], 0.05, rng())


def test_the_p_is_that_of_a_plain_jackknife_and_never_smaller():
    (x,) = draw_windows(paired(3, (0.3, 0.3, 0.3)), white, 1, rng())
    ii = gaussian_ii(np.corrcoef(x.T))
    blocks = np.split(np.arange(len(x)), 20)
    without = np.array([gaussian_ii(np.corrcoef(np.delete(x, b, axis=0).T)) for b in blocks])
    t = stats.ttest_1samp(20 * ii - 19 * without, 0).statistic
    test = run(Gaussian([x]))
    assert 0.95 * t < stats.t.isf(test.p[0] / 2, 19) <= t
    assert test.p_corrected == 2 * test.p


@pytest.mark.parametrize(("noise", "blocks"), [(white, 20), (drifting, 4)])
def test_a_slow_signal_gets_fewer_blocks(noise, blocks):
    assert run(Gaussian(draw_windows(np.eye(8), noise, 1, rng()))).draws == blocks


def test_a_linked_triplet_is_not_corrected_for_the_unlinked_ones():
    test = run(Gaussian(draw_windows(paired(9, (0.4, 0.4, 0)), white, 3, rng())))
    assert test.p_corrected[0] == 2 * test.p[0] < 0.05
    assert test.p_corrected[1:] == pytest.approx(np.minimum(1, 2 * 84 * test.p[1:]))


def test_an_exclusive_or_is_found_though_no_pair_is_correlated():
    x = rng().choice([-1.0, 1.0], size=(2000, 6))
    x[:, 2] = x[:, 0] * x[:, 1]
    significant = run(Binned([x])).p_corrected <= 0.05
    assert [t for t, hit in zip(combinations(range(6), 3), significant, strict=True) if hit] == [
        (0, 1, 2)
    ]


def test_a_triplet_without_a_value_has_no_p():
    x = rng().normal(size=(2000, 4))
    x[:, 2] = x[:, 0] + x[:, 1]
    assert np.isnan(run(Gaussian([x])).p_corrected).tolist() == [True, False, False, False]


def test_the_balanced_links_have_no_ii():
    assert gaussian_ii(paired(3, GAUSSIAN_BALANCE)) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("null_model", ["shuffle", "blocks"])
def test_blocks_are_always_counted_and_decide_only_when_chosen(null_model):
    settings = Analysis(["gaussian", "binned"], 4, "equal_width", null_model, 99, 99, 0.05)
    windows = draw_windows(paired(7, (0.6, 0.6, 0.6)), theta, 10, rng())
    grid = [(1, column) for column in range(7)]
    arrays = analyse_band(windows, grid, settings, 1, ["s", "b"])
    patient = Patient("s", "", [Electrode(str(n), *place, None) for n, place in enumerate(grid)])
    tables = PatientTables(patient, {"b": arrays}, settings, [])
    last = [part.iloc[0] for part in tables.significance()][-2:]
    assert [(row.null_model, row.redundant, row.synergetic) for row in last] == [
        ("blocks", 1, 0)
    ] * 2
    for ii in tables.ii():
        assert np.flatnonzero(ii.p_corrected_blocks <= 0.05).tolist() == [0]
        assert (ii.significant.sum() == 1) == (null_model == "blocks")
