"""The maximum-t permutation tests, against MNE and brute force."""

from itertools import combinations

import mne
import numpy as np
from scipy import stats

from eeginfo.stats.max_t import group_max_t, paired_max_t

NAN = np.nan


def test_paired_maps_equal_mne():
    differences = np.random.default_rng(0).normal(0.5, size=(11, 20))
    t, p, _ = mne.stats.permutation_t_test(differences, 10_000, verbose="error")
    result = paired_max_t(differences, 10_000, np.random.default_rng(0))
    np.testing.assert_allclose([result.t, result.p_corrected], [t, p])
    sampled = paired_max_t(differences, 1000, np.random.default_rng(0))
    np.testing.assert_allclose(sampled.p_corrected, p, atol=0.05)


def test_group_maps_are_never_below_the_p_of_every_relabelling():
    both = np.random.default_rng(0).normal(size=(11, 5))
    both[:5, 0] += 3
    both[7, 1] = NAN

    def welch(first):
        second = np.delete(both, list(first), axis=0)
        return stats.ttest_ind(both[list(first)], second, equal_var=False, nan_policy="omit")[0]

    largest = np.abs([welch(first) for first in combinations(range(11), 5)]).max(axis=1)
    listed = (largest[:, None] >= np.abs(welch(range(5))) - 1e-9).mean(axis=0)
    result = group_max_t(both[:5], both[5:], 10_000, np.random.default_rng(0))
    np.testing.assert_allclose(result.t, welch(range(5)))
    assert ((result.p_corrected >= listed - 1e-12) & (result.p_corrected < listed + 0.1)).all()
