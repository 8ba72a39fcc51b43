"""The contrast's comparisons, with its screening, checks and warnings about confounds."""

import numpy as np
import pandas as pd
import pingouin
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests
from statsmodels.stats.power import TTestIndPower

from eeginfo.inference.design_table import design_table
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import where
from eeginfo.recordings.report import Report
from eeginfo.studies.contrast.designs.confounds import confound_warnings
from eeginfo.studies.contrast.designs.datasets import measures_dataset, paired_dataset
from eeginfo.studies.contrast.effects.ranking import ranking_table
from eeginfo.studies.contrast.effects.sample_size import subjects_needed
from eeginfo.studies.contrast.effects.screening import exclusions, screened_scores
from eeginfo.studies.contrast.effects.tables import comparisons_table, effects_table
from eeginfo.studies.contrast.robustness.reliability import reliability_table
from eeginfo.studies.contrast.robustness.surrogates import surrogates_table
from eeginfo.studies.contrast.values.band_powers import band_powers_table
from support import grouped, layout_of, lines, study_of

RESAMPLING = Resampling(1, 300, 0.95)


def test_every_row_of_a_design_with_gaps_equals_scipy_and_pingouin():
    values, design, layout = grouped({"p": 12, "c": 11}, "xyz")
    is_absent = (design.subject + design.condition).isin(["p0x", "c1y", "c2z"])
    values.loc[5, "value"] = np.nan
    table = comparisons_table(measures_dataset(values, design[~is_absent], layout), RESAMPLING)
    assert table.kind.value_counts().to_dict() == {"paired": 9, "groups": 3, "interaction": 3}

    wide = values[~is_absent].pivot(index=["group", "subject"], columns="condition", values="value")
    for row in table.itertuples():
        if row.kind == "paired":
            pairs = (wide if row.within == "all" else wide.loc[row.within])[[row.first, row.second]]
            a, b = pairs.dropna().to_numpy().T
            expected = (a - b).mean() / (a - b).std(ddof=1), (a > b).mean(), stats.wilcoxon(a, b)[1]
        else:
            scores = wide.eval(row.within)
            a, b = scores[row.first].dropna(), scores[row.second].dropna()
            p = max(stats.brunnermunzel(a, b)[1], stats.ttest_ind(a, b, equal_var=False)[1])
            auc = stats.mannwhitneyu(a, b).statistic / len(a) / len(b)
            expected = pingouin.compute_effsize(a, b, eftype="hedges"), auc, p
        assert (row.n_first, row.n_second) == (len(a), len(b))
        assert (row.estimate, row.auc, row.p) == pytest.approx(expected)
        assert (row.mean_first, row.mean_second) == pytest.approx((a.mean(), b.mean()))
    for _, family in table.groupby("kind"):
        np.testing.assert_allclose(family.p_holm, multipletests(family.p, method="holm")[1])


def test_two_conditions_have_one_interval_in_both_files():
    differences, layout = {"a": np.random.default_rng(0).normal(size=12)}, layout_of("a")
    values, design = study_of(**differences)
    new = comparisons_table(measures_dataset(values, design, layout), RESAMPLING)
    pairs = paired_dataset(values, design.subject.unique(), layout)
    old = where(effects_table(pairs, "qn", RESAMPLING), estimator="standard")
    columns = ["estimate", "ci_low", "ci_high"]
    np.testing.assert_array_equal(new[columns], old[columns])


@pytest.mark.parametrize(
    ("sizes", "scale", "note"),
    [
        ({"p": 1, "c": 9}, 1, "at least 2 subjects in each group"),
        ({"p": 9, "c": 9}, 0, "every value is the same"),
        ({"p": 9, "c": 9}, np.nan, "no subject to test"),
    ],
)
def test_what_cannot_be_compared_is_na_with_its_cause(sizes, scale, note):
    values, design, layout = grouped(sizes)
    values["value"] *= scale
    (row,) = comparisons_table(measures_dataset(values, design, layout), RESAMPLING).itertuples()
    assert np.isnan([row.estimate, row.p]).all()
    assert (row.note.endswith(note), row.test_verdict) == (True, "no test")


@pytest.mark.parametrize("conditions", ["x", "xy", "xyz"])
def test_screening_keeps_a_small_group_that_lies_far_off_and_finds_its_outlier(conditions):
    values, design, _ = grouped({"p": 6, "c": 60}, conditions, "abc")
    step = values.condition.map({"x": 1, "y": 2, "z": 4})
    values["value"] += step * (50 * (values.group == "p") - 30 * (values.subject == "p0"))
    scores = screened_scores(values.drop(columns="group"), design, list(conditions), 1.5)
    excluded = exclusions(scores, design.subject.unique(), 0.5).query("excluded").subject
    assert excluded.tolist() == ["p0"]


def test_the_sample_size_of_two_groups_is_statsmodels():
    for effect in (0.3, 0.8, 1.5):
        assert subjects_needed(effect, 2) == np.ceil(
            TTestIndPower().solve_power(effect, None, 0.05, 0.8)
        )


def test_the_checks_follow_the_groups():
    values, design, layout = grouped({"p": 30, "c": 30}, measures="ab")
    values["value"] += 6 * ((values.group == "p") & (values.measure == "a"))
    (difference,) = ranking_table(
        measures_dataset(values, design, layout), "qn", RESAMPLING
    ).itertuples()
    g = comparisons_table(measures_dataset(values, design, layout), RESAMPLING).estimate
    assert (difference.difference, difference.p < 0.001) == (pytest.approx(g[0] - abs(g[1])), True)

    half = values.assign(value=values.value / 2)
    row = surrogates_table("shared", half, values, design, layout, RESAMPLING).iloc[0]
    assert (row.explained, row.rest_verdict) == (pytest.approx(0.5), "higher")
    assert row.rest == pytest.approx(g[0] / 2 / (1 - 3 / (4 * 58 - 1)))

    # The halves share nothing but the difference between the groups.
    later = grouped({"p": 30, "c": 30}, measures="ab", seed=1)[0]
    later["value"] += 6 * (later.group == "p")
    icc = (
        where(reliability_table(values, later, design, layout), measure="a").set_index("group").icc
    )
    assert icc["all"] > 0.8 > 0.4 > max(icc["p"], icc["c"])


def test_band_powers_are_the_area_under_the_density():
    flat = {"subject": "s", "condition": "x", "variant": "v", "frequency_step": 0.5}
    table = band_powers_table(pd.DataFrame([flat | {"power": [2.0] * 51}]))
    np.testing.assert_allclose(10**table.value, [6, 8, 10, 25, np.nan])


def test_files_weigh_in_the_design_as_in_the_measures():
    reports = [Report("s", "x", "f", windows=count) for count in (1, 3, 0)]
    sheet_values = [
        {"group": None, "dose": dose, "site": site, "sex": "F"}
        for dose, site in [(2.0, "a"), (6.0, "b"), (99.0, "a")]
    ]
    (row,) = design_table(reports, sheet_values, pd.DataFrame([vars(reports[0])])).itertuples()
    assert (row.dose, row.site, row.sex) == (5, None, "F")


def warnings_for(rejected=0, **columns):
    _, design, layout = grouped({"p": 10, "c": 10}, "xy", covariates=list(columns))
    epochs = design.merge(pd.DataFrame({"epoch": range(10)}), how="cross")
    epochs["kept"] = (epochs.epoch >= rejected) | (epochs.group == "c")
    epochs["reason"] = np.where(epochs.kept, "", "muscle")
    design = design.assign(**{k: pd.Series(v).map(str, "ignore") for k, v in columns.items()})
    return lines(confound_warnings(design, epochs, layout))


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"age": np.arange(40) // 2}, "its mean is 4.5 in p, and 14.5 in c. The verdicts adjust"),
        ({"sex": ["F"] * 16 + ["M"] * 20 + ["F"] * 4}, "it is F for 8 of 10 in p, and for 2 of 10"),
        ({"site": ["a"] * 20 + ["b"] * 20}, "only repeats the group"),
        ({"age": [30] * 40}, "is the same for everyone"),
        ({"age": [None] * 40}, "is missing for everyone"),
        (
            {"order": [1, 2] * 15 + [2, 1] * 5},
            "it is 1 for 10 of 10 in p, and for 5 of 10 in c (x)",
        ),
        ({"order": ([2, 1] * 9 + [1, 2]) * 2}, "18 of 20 subjects had y before x"),
    ],
)
def test_a_confound_is_named(columns, expected):
    (warning,) = warnings_for(**columns)
    assert expected in warning


def test_balanced_groups_get_no_warning_and_uneven_rejection_gets_one():
    assert warnings_for(age=np.arange(40) // 2 % 10, order=[1, 2, 2, 1] * 10) == []
    assert "rejected (x): 30% in p and 0% in c" in warnings_for(rejected=3)[0]
