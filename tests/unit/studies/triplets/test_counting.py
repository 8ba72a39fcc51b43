"""The tuned kernels against plain counting and plain shuffling."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from eeginfo.studies.triplets import significance
from eeginfo.studies.triplets.bit_counts import entropies_by_bits
from eeginfo.studies.triplets.shuffling import shuffle_rows


def entropy(codes):
    return stats.entropy(np.bincount(4 ** np.arange(len(codes)) @ codes), base=2)


@pytest.mark.parametrize(("channels", "samples"), [(3, 5), (6, 64), (7, 2001), (23, 130), (44, 65)])
def test_entropies_by_bits_equal_counting(channels, samples):
    rng = np.random.default_rng(channels)
    # Each bin is the fullest in some channel, and some bins are empty.
    shares = rng.dirichlet([0.5] * 4, channels)
    codes = np.array(
        [rng.choice(4, samples, p=channel_shares) for channel_shares in shares], dtype=np.uint8
    )
    codes[1] = 3
    fractions = np.arange(1, samples + 1) / samples
    members = np.array(list(combinations(range(channels), 3)))
    triplets = np.zeros(len(members))
    pairs = entropies_by_bits(codes, np.r_[0, -fractions * np.log2(fractions)], triplets)

    chosen = rng.permutation(len(members))[:1000]
    expected = [entropy(codes[members[index]]) for index in chosen]
    np.testing.assert_allclose(triplets[chosen], expected, atol=1e-12)
    x, y = np.triu_indices(channels)
    expected = [entropy(codes[[a, b]]) for a, b in zip(x, y, strict=True)]
    np.testing.assert_allclose(pairs[x, y], expected, atol=1e-12)


@pytest.mark.parametrize(("channels", "samples"), [(4, 50), (3, 51), (4, 51), (3, 50)])
def test_shuffles_follow_numpys_own_stream(channels, samples):
    windows = np.arange(2.0 * channels * samples).reshape(2, channels, samples)
    expected, plain, inlined = windows.copy(), np.random.default_rng(1), np.random.default_rng(1)
    for window in expected:
        draws = plain.bit_generator.random_raw((window.size + 1) // 2).view(np.uint32)
        for channel, last in np.ndindex(window.shape):
            partner = int(draws[channel * samples + last]) * (last + 1) >> 32
            window[channel, [last, partner]] = window[channel, [partner, last]]
    shuffle_rows(windows, inlined)
    np.testing.assert_array_equal(windows, expected)
    assert inlined.random() == plain.random()


def test_another_generator_is_refused():
    with pytest.raises(TypeError, match="PCG64"):
        shuffle_rows(np.zeros((1, 3, 9)), np.random.Generator(np.random.PCG64DXSM(0)))


def test_batched_tests_equal_comparing_every_draw():
    rng = np.random.default_rng(0)
    observed, draws = rng.integers(-12, 13, 300) / 2, rng.normal(size=(401, 300)).round(1)
    observed[0] = draws[:, 0] = np.nan
    signs = np.where(observed > 0, 1, -1)
    reached = [sign * draws >= abs(value) for sign, value in zip(signs, observed, strict=True)]

    def p(counts, total):
        return np.minimum(1, 2 * (1 + np.array(counts)) / (1 + total))[1:]

    pooled = significance.pooled_test(observed, draws)
    np.testing.assert_array_equal(pooled.p[1:], p([r.sum() for r in reached], draws.size))
    maximum = significance.maximum_test(observed, draws)
    per_triplet = [r[:, index].sum() for index, r in enumerate(reached)]
    np.testing.assert_array_equal(maximum.p[1:], p(per_triplet, 401))
    np.testing.assert_array_equal(
        maximum.p_corrected[1:], p([r.any(axis=1).sum() for r in reached], 401)
    )
    assert np.isnan([pooled.p[0], maximum.p[0], maximum.p_corrected[0]]).all()
