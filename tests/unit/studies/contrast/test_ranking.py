"""The test of whether one measure has a larger effect than another."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from eeginfo.inference.options import Resampling
from eeginfo.studies.contrast.designs.datasets import measures_dataset
from eeginfo.studies.contrast.effects.ranking import ranking_table
from support import layout_of, study_of

TESTED = ["ci_low", "ci_high", "p", "p_holm"]


def ranking(confidence=0.95, resamples=500, **scores):
    dataset = measures_dataset(*study_of(**scores), layout_of(scores))
    return ranking_table(dataset, "qn", Resampling(1, resamples, confidence))


def scores(n, seed=0):
    a, noise = np.random.default_rng(seed).normal(size=(2, n))
    return a + 1.5, -(0.5 * a + noise + 0.3)


def test_the_p_equals_that_from_listing_every_half():
    a, b = scores(12)

    def size(x):
        return np.sqrt(2) * np.arcsinh(x.mean() / x.std(ddof=1) / np.sqrt(2))

    halves = [[size(a[list(h)]), size(-b[list(h)])] for h in combinations(range(12), 6)]
    (var_a, covariance), (_, var_b) = np.cov(np.transpose(halves))
    t = (size(a) - size(-b)) / np.sqrt(2 * max(var_a, var_b, 1 / 12) - 2 * covariance)
    row = ranking(resamples=40_000, a=a, b=b).iloc[0]
    assert row["difference"] == pytest.approx(a.mean() / a.std(ddof=1) + b.mean() / b.std(ddof=1))
    assert stats.t.isf(row["p"] / 2, 11) == pytest.approx(abs(t), rel=0.02)


@pytest.mark.parametrize("estimator", [0, 1])
def test_the_interval_touches_zero_at_the_confidence_of_its_p(estimator):
    a, b = scores(20)
    p = ranking(a=a, b=b).iloc[estimator]["p"]
    row = ranking(1 - p, a=a, b=b).iloc[estimator]
    assert row["ci_low"] == pytest.approx(0, abs=1e-9)
    assert 0 < row["difference"] < row["ci_high"]


def test_signs_and_units_change_nothing_and_a_copy_does_not_differ():
    a, b = scores(20)
    plain, rescaled = ranking(a=a, b=b), ranking(a=-1e-6 * a, b=3 * b)
    np.testing.assert_allclose(rescaled[TESTED], plain[TESTED])
    assert ranking(a=a, b=0.1 * a)["p"].tolist() == pytest.approx([1, 1])


def test_each_pair_is_tested_only_if_enough_subjects_have_both():
    a, b = scores(8)
    table = ranking(a=a, b=b, gap=np.r_[np.nan, a[1:] ** 2], flat=np.ones(8))
    rows = table.query("estimator == 'standard' and measure_a == 'a'").set_index("measure_b")
    assert rows[TESTED].notna().sum(axis=1).to_dict() == {"b": 4, "gap": 0, "flat": 0}
    assert rows["difference"].notna().tolist() == [True, True, False]
    assert rows["note"].tolist() == [
        "",
        "a test needs 8 subjects with both measures",
        "one of the measures has no effect size",
    ]
    assert rows.loc["b", "p_holm"] == rows.loc["b", "p"]
