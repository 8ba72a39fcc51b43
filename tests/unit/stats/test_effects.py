"""Effect sizes, robust scales and bootstrap intervals, against SciPy, pingouin and theory."""

import numpy as np
import pingouin
import pytest
from scipy import stats

import reference
from eeginfo.stats.effects import estimate_paired_effect
from eeginfo.stats.scale import qn, sn


def rng(seed=0):
    return np.random.default_rng(seed)


def test_standard_effect_is_the_paired_t_over_root_n():
    first, second = rng().normal(size=(2, 14))
    t = pingouin.ttest(first, second, paired=True)["T"].item()
    assert estimate_paired_effect(first - second, None, rng()).estimate == pytest.approx(
        t / np.sqrt(14)
    )


@pytest.mark.parametrize("scale", [None, "qn"])
def test_interval_equals_scipys_bca(scale):
    values = rng(3).gamma(2, size=24) - 1

    def statistic(sample, axis):
        if scale is None:
            return sample.mean(axis) / sample.std(axis, ddof=1)
        return np.median(sample, axis) / qn(sample)

    peer = stats.bootstrap([values], statistic, n_resamples=60_000, batch=5000, rng=rng(1))
    effect = estimate_paired_effect(values, scale, rng(2), 60_000)
    assert effect.interval == "bca"
    assert (effect.ci_low, effect.ci_high) == pytest.approx(peer.confidence_interval, abs=0.025)


@pytest.mark.parametrize(("n", "factor"), [(5, 0.84401), (12, 0.75743), (500, 0.9927)])
def test_qn_is_the_order_statistic_times_robustbases_factors(n, factor):
    values = rng(n).normal(size=n)
    assert qn(values) == pytest.approx(2.21914 * factor * reference.qn_distance(values), rel=1e-4)


@pytest.mark.parametrize("scale", [qn, sn])
@pytest.mark.parametrize("n", [4, 7, 12, 13, 30])
def test_robust_scales_are_unbiased_for_normal_data(scale, n):
    assert scale(rng().normal(size=(20_000, n))).mean() == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("scale", [None, "qn", "sn"])
@pytest.mark.parametrize("values", [[0] * 10 + [1, -3], [2, 2, 2, 3, 3, 3], [1, 1, 1, 1, 5]])
def test_tied_differences_get_a_labelled_interval(values, scale):
    effect = estimate_paired_effect(np.array(values, dtype=float), scale, rng(), 2000)
    assert np.isfinite([effect.estimate, effect.ci_low, effect.ci_high]).all()
    assert effect.notes


@pytest.mark.parametrize(("values", "reason"), [([0.1] * 6, "no spread"), ([1.0], "at least 2")])
def test_an_effect_that_does_not_exist_has_a_reason(values, reason):
    effect = estimate_paired_effect(np.array(values), None, rng())
    assert np.isnan(effect.estimate)
    assert reason in effect.notes[0]


@pytest.mark.parametrize("n", [25, 26, 101])
def test_compiled_scales_equal_listing_all_pairs_under_ties(n):
    samples = rng(n).integers(40, size=(50, n)) / 10
    distances = np.abs(samples[:, :, None] - samples[:, None])
    half = n // 2 + 1
    for scale, expected in [
        (qn, np.sort(distances[:, *np.triu_indices(n, 1)])[:, half * (half - 1) // 2 - 1]),
        (sn, np.sort(np.sort(distances)[:, :, n // 2])[:, (n - 1) // 2]),
    ]:
        assert np.ptp(scale(samples) / expected) < 1e-12
