import numpy as np
import pingouin
import pytest
from scipy import stats

import reference
from eeginfo.inference.options import Resampling
from eeginfo.stats.differences import paired_differences
from eeginfo.stats.effects import estimate_effect
from eeginfo.stats.scale import qn, sn
from eeginfo.stats.wilcoxon import signed_rank_test
from eeginfo.studies.contrast.designs.datasets import measures_dataset
from eeginfo.studies.contrast.effects.paired import wilcoxon_table
from eeginfo.studies.contrast.effects.screening import exclusions, flag_scores
from support import layout_of, pairs_of, study_of


def rng(seed=0):
    return np.random.default_rng(seed)


def test_standard_effect_is_the_paired_t_over_root_n():
    first, second = rng().normal(size=(2, 14))
    t = pingouin.ttest(first, second, paired=True)["T"].item()
    assert estimate_effect(first - second, None, rng()).estimate == pytest.approx(t / np.sqrt(14))


@pytest.mark.parametrize("scale", [None, "qn"])
def test_interval_equals_scipys_bca(scale):
    values = rng(3).gamma(2, size=24) - 1

    def statistic(sample, axis):
        if scale is None:
            return sample.mean(axis) / sample.std(axis, ddof=1)
        return np.median(sample, axis) / qn(sample)

    peer = stats.bootstrap([values], statistic, n_resamples=60_000, batch=5000, rng=rng(1))
    effect = estimate_effect(values, scale, rng(2), 60_000)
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
    effect = estimate_effect(np.array(values, dtype=float), scale, rng(), 2000)
    assert np.isfinite([effect.estimate, effect.ci_low, effect.ci_high]).all()
    assert effect.notes


@pytest.mark.parametrize(("values", "reason"), [([0.1] * 6, "no spread"), ([1.0], "at least 2")])
def test_an_effect_that_does_not_exist_has_a_reason(values, reason):
    effect = estimate_effect(np.array(values), None, rng())
    assert np.isnan(effect.estimate)
    assert reason in effect.notes[0]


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


def test_holm_equals_pingouin_and_skips_what_cannot_be_tested():
    samples = {f"m{i}": rng(i).normal([[i / 3], [0]], size=(2, 15)) for i in range(4)}
    differences = {name: first - second for name, (first, second) in samples.items()}
    differences["same"] = np.zeros(15)
    dataset = measures_dataset(*study_of(**differences), layout_of(differences))
    table = wilcoxon_table(dataset, Resampling(1, 100, 0.95))
    *tested, same = table.to_dict("records")
    p = [pingouin.wilcoxon(*both)["p_val"].item() for both in samples.values()]
    assert [row["p_holm"] for row in tested] == pytest.approx(pingouin.multicomp(p)[1])
    assert np.isnan(same["p"])
    assert same["note"] == "every difference is zero"


def test_differences_that_tie_on_paper_tie_in_floating_point():
    differences = paired_differences(np.array([0.3, 0.4, np.nan]), np.array([0.1, 0.2, 1]))
    assert differences[0] == differences[1]
    assert np.isnan(differences[2])


def test_exclusion_needs_more_than_half_of_the_scores():
    # With 1 to 7 and two larger values, the quartiles are 3 and 7 and the upper fence is 13.
    pairs = pairs_of(x=[*range(1, 8), 13.1, 20], y=[*range(1, 8), 13, 20])
    rows = exclusions(flag_scores(pairs.assign(group=""), 1.5), list("012345678"), 0.5).to_dict(
        "records"
    )
    assert [(row["flagged"], row["excluded"]) for row in rows[-3:]] == [
        (0, False),
        (1, False),
        (2, True),
    ]
