"""The signed-rank test, and the ties that it must see."""

import numpy as np
import pytest
from scipy import stats

from eeginfo.stats.differences import paired_differences
from eeginfo.stats.wilcoxon import signed_rank_test


def rng(seed=0):
    return np.random.default_rng(seed)


@pytest.mark.parametrize("seed", range(5))
def test_wilcoxon_equals_all_sign_flips_under_ties_and_zeros(seed):
    differences = rng(seed).integers(-3, 6, size=10).astype(float)
    nonzero = differences[differences != 0]
    peer = stats.wilcoxon(nonzero, method=stats.PermutationMethod(n_resamples=np.inf))
    test = signed_rank_test(differences)
    assert (test.statistic, test.p, test.method) == (
        peer.statistic,
        pytest.approx(peer.pvalue),
        "exact",
    )


def test_differences_that_tie_on_paper_tie_in_floating_point():
    differences = paired_differences(np.array([0.3, 0.4, np.nan]), np.array([0.1, 0.2, 1]))
    assert differences[0] == differences[1]
    assert np.isnan(differences[2])
