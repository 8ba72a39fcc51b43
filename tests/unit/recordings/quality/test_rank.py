"""The rank of channels that were rounded to a file's quantisation steps."""

import numpy as np
import pytest

from eeginfo.recordings.quality.rank import estimate_rank


@pytest.mark.parametrize(
    ("noise", "rank", "noted"), [(0, 63, False), (0.4, 64, True), (3, 64, False)]
)
def test_noise_above_the_rounding_restores_the_rank_of_a_dense_montage(noise, rank, noted):
    rng = np.random.default_rng(0)
    x = 30 * rng.normal(size=(5000, 64))
    x = np.round(x - x.mean(axis=1, keepdims=True) + noise * rng.normal(size=x.shape))
    estimate = estimate_rank(x, x, [f"E{number}" for number in range(64)])
    assert (estimate.rank, bool(estimate.doubts)) == (rank, noted)


@pytest.mark.parametrize("shift", [0.1, 0.3, 0.5])
def test_a_shifted_copy_lowers_the_rank_despite_rounding(shift):
    x = 30 * np.random.default_rng(0).normal(size=(5000, 2))
    x = np.round(np.c_[x, x[:, 0] + shift])
    estimate = estimate_rank(x, x, ["a", "b", "c"])
    assert (estimate.rank, estimate.doubts) == (2, ())
    assert estimate.deficient[0].cure == "leave 1 of these out: a, c"
