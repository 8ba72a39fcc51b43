from dataclasses import replace

import numpy as np
import pandas as pd
import pingouin
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from eeginfo.studies.contrast.designs.associations import associations_table
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.settings import Resampling

RESAMPLING = Resampling(seed=0, resamples=100, confidence=0.9)
NUMBERS = ["estimate", "ci_low", "ci_high", "p", "p_holm"]


def study(sizes, conditions, slope=0.5, seed=0):
    """One row for each subject and condition, and the layout. One size means no groups."""
    rng = np.random.default_rng(seed)
    groups, names = list("AB"[: len(sizes)]), list("xyz"[:conditions])
    cells = pd.DataFrame(
        {
            "subject": np.repeat([f"s{i:02}" for i in range(sum(sizes))], conditions),
            "condition": np.tile(names, sum(sizes)),
            "group": np.repeat(groups, np.multiply(sizes, conditions)),
            "dose": rng.normal(size=sum(sizes) * conditions),
        }
    )
    cells["value"] = slope * cells.dose + rng.normal(size=len(cells))
    layout = Layout(names, ["raw"], ["m"], {}, {}, 0.9, "mad", False, scores=["dose"])
    return cells, replace(layout, groups=groups * (len(sizes) > 1))


def correlated(cells, layout):
    values = cells[["subject", "condition", "value"]].assign(variant="raw", measure="m")
    design = cells.drop(columns="value").map(str, na_action="ignore")
    return associations_table(values, design, layout, RESAMPLING).set_index("level")


def means_of(cells):
    return cells.groupby(["subject", "group"])[["dose", "value"]].mean().reset_index()


def test_between_subjects_is_pearsons_r_of_their_means():
    cells, layout = study([14], 3)
    row, means = correlated(cells, layout).loc["between"], means_of(cells)
    peer = stats.pearsonr(means.dose, means.value)
    assert [row.n, row.estimate, row.p_pearson] == pytest.approx([14, *peer], rel=1e-9)
    low, high = peer.confidence_interval(0.9)
    assert row.ci_low <= low < high <= row.ci_high


def test_within_subjects_is_rm_corr_also_where_conditions_lack():
    cells, layout = study([12], 3)
    cells = cells.drop([0, 4, 6, 7])
    row = correlated(cells, layout).loc["within"]
    peer = pingouin.rm_corr(cells, "dose", "value", "subject").iloc[0]
    assert [row.n, row.estimate, row.p_rm_corr] == pytest.approx([11, peer.r, peer.pval], rel=1e-9)


def test_given_the_group_it_is_the_partial_correlation():
    cells, layout = study([7, 12], 2)
    row, means = correlated(cells, layout).loc["between"], means_of(cells)
    means["group"] = (means.group == "A").astype(float)
    peer = pingouin.partial_corr(means, "dose", "value", "group").iloc[0]
    assert row.estimate_given_group == pytest.approx(peer.r, rel=1e-9)
    assert row.p_given_group >= peer.p_val


@pytest.mark.parametrize("level", ["between", "within"])
def test_p_and_the_interval_are_a_jackknife_by_brute_force(level):
    cells, layout = study([12], 3)
    own = cells.groupby("subject")[["dose", "value"]].transform("mean")
    own = own - own.mean() if level == "between" else cells[["dose", "value"]] - own
    z = np.arctanh(own.dose.corr(own.value))
    others = [own[cells.subject != subject] for subject in cells.subject.unique()]
    left_out = np.arctanh([rest.dose.corr(rest.value) for rest in others])
    error = np.sqrt(11 / 12 * np.sum((left_out - left_out.mean()) ** 2))
    squares = (own.dose**2).groupby(cells.subject).sum()
    t = stats.t(squares.sum() ** 2 / (squares**2).sum() - 1)
    row = correlated(cells, layout).loc[level]
    assert row.p == pytest.approx(2 * t.sf(abs(z) / error), rel=1e-9)
    assert [row.ci_low, row.ci_high] == pytest.approx(np.tanh(z + error * t.ppf([0.05, 0.95])))


def test_p_is_never_below_the_classical_one_and_agrees_with_the_interval():
    table = pd.concat(correlated(*study([8], 2, slope=1, seed=seed)) for seed in range(15))
    assert (table.p >= table.p_pearson.fillna(table.p_rm_corr)).all()
    claimed = table.ci_low * table.ci_high > 0
    assert claimed.any()
    assert (table.p[claimed] < 0.1).all()


def test_a_score_that_never_changes_has_no_row_within_subjects():
    cells, layout = study([10], 2)
    cells["dose"] = cells.groupby("subject").dose.transform("first")
    assert correlated(cells, layout).index.tolist() == ["between"]


def test_lacking_a_high_condition_makes_no_correlation():
    cells, layout = study([10, 10], 2)
    cells = cells.drop([1, 3, 5, 21, 23])
    table = correlated(cells, layout)
    high = cells.condition == "y"
    for shift, column in [(high, "estimate"), (high & (cells.group == "A"), "p_given_group")]:
        shifted = cells.assign(dose=cells.dose + 50 * shift, value=cells.value + 50 * shift)
        found = correlated(shifted, layout)[column]["between"]
        assert found == pytest.approx(table[column]["between"], rel=1e-9)


def test_a_difference_between_groups_is_named():
    cells, layout = study([15, 15], 1, slope=0)
    cells.loc[cells.group == "A", ["dose", "value"]] += 8
    row = correlated(cells, layout).loc["between"]
    assert row.p < 0.001
    assert "may be a difference between groups" in row.note


def test_a_score_that_is_the_group_has_nothing_within_groups():
    cells, layout = study([8, 8], 1)
    row = correlated(cells.assign(dose=0.1 + (cells.group == "A")), layout).loc["between"]
    assert np.isnan([row.estimate_given_group, row.p_given_group]).all()
    assert "within them, the score does not vary" in row.note


def test_a_group_of_one_adds_nothing_given_the_group():
    cells, layout = study([1, 12], 1)
    expected = stats.pearsonr(cells.dose[1:], cells.value[1:]).statistic
    assert correlated(cells, layout).estimate_given_group["between"] == pytest.approx(expected)


def test_no_result_depends_on_order_or_units():
    cells, layout = study([7, 9], 3)
    cells = cells.drop([1, 9, 40])
    other = cells.sample(frac=1, random_state=0)
    other = other.assign(value=1e-9 + 1e-12 * other.value, dose=1e6 + 365 * other.dose)
    turned = replace(layout, groups=layout.groups[::-1], conditions=layout.conditions[::-1])
    pd.testing.assert_frame_equal(correlated(other, turned), correlated(cells, layout), rtol=1e-8)


def test_holms_family_is_one_level_and_an_empty_measure_is_no_test():
    cells, layout = study([12], 2)
    own = {"a": cells.value, "b": cells.value**3, "empty": np.nan}
    values = pd.concat(cells.assign(variant="raw", measure=k, value=v) for k, v in own.items())
    table = associations_table(values, cells, replace(layout, measures=list(own)), RESAMPLING)
    assert len(table) == 6
    for _, rows in table.groupby("level"):
        assert rows.p_holm[:2].tolist() == pytest.approx(multipletests(rows.p[:2], method="h")[1])
        assert rows.iloc[2][NUMBERS].isna().all()
        assert rows.iloc[2][["n", "note"]].tolist() == [0, "too few subjects"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"dose": 0.1}, "the score does not vary between subjects"),
        ({"dose": np.nan}, "dose is missing for everyone"),
        ({"dose": "high"}, "dose is no number in 20 of 20 cells"),
        ({"dose": [0.1, 0.7] * 10}, "the score does not vary between subjects"),
        ({"dose": [1, 1] + [0] * 18}, "comes from a single subject"),
        ({"value": 0.1}, "the measure does not vary between subjects"),
        ({"value": lambda cells: 3 * cells.dose}, "the correlation is perfect"),
        ({"value": lambda cells: cells.value[:8]}, "too few subjects for a test"),
    ],
)
def test_what_cannot_be_tested_is_na_with_its_cause(change, cause):
    cells, layout = study([10], 2)
    row = correlated(cells.assign(**change), layout).loc["between"]
    assert row[NUMBERS[1:]].isna().all()
    assert cause in row.note


def test_a_dose_that_is_the_condition_is_na_where_each_subject_has_one():
    cells, layout = study([10], 2)
    cells["dose"] = [0.1, 0.7] * 10
    cells["value"] = cells.value.where([True, False, False, True] * 5)
    assert correlated(cells, layout)[NUMBERS].isna().all(axis=None)


def test_text_in_a_score_is_left_out_and_said_to_be():
    cells, layout = study([10], 1)
    row = correlated(cells.assign(dose=["high", *cells.dose[1:]]), layout).loc["between"]
    assert row.estimate == pytest.approx(stats.pearsonr(cells.dose[1:], cells.value[1:])[0])
    assert (row.n, row.note) == (9, "dose is no number in 1 of 10 cells, which are left out")


def test_no_scores_give_a_header_and_nobody_gives_na():
    cells, layout = study([6, 6], 2)
    nothing, nobody = correlated(cells, replace(layout, scores=[])), correlated(cells[:0], layout)
    assert nothing.empty
    assert list(nothing) == list(nobody)
    assert nobody[NUMBERS].isna().all(axis=None)
    assert nobody.note.tolist() == ["too few subjects"]
