"""Equalising trial counts, against a search of all subsets."""

from itertools import combinations

import numpy as np
import pytest

from eeginfo.recordings.equalise_trial_counts import equalise_trial_counts
from eeginfo.recordings.report import SURPLUS, Report


@pytest.mark.parametrize("seed", range(5))
def test_equalising_counts_keeps_the_trials_nearest_in_time(seed):
    rng = np.random.default_rng(seed)
    rare, common = np.sort(rng.uniform(0, 50, 4)), np.sort(rng.uniform(0, 50, 10))
    reasons = ["muscle"] + [""] * 9
    first, second = equalise_trial_counts(
        [
            Report("s", "rare", "x", windows=4, starts=rare.tolist(), reasons=[""] * 4),
            Report("s", "common", "x", windows=9, starts=common.tolist(), reasons=reasons),
        ]
    )
    least = min(np.abs(rare - subset).sum() for subset in combinations(common[1:], 4))
    assert np.abs(rare - second.kept_starts).sum() == pytest.approx(least)
    assert (first.windows, second.windows, second.reasons.count(SURPLUS)) == (4, 4, 5)
