"""The correlations with a score, against SciPy, pingouin and brute force."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pingouin
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from eeginfo.inference.associations import correlate
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.doubts import may_be_group_difference

CONFIDENCE = 0.9
ONE_MEASURE = pd.MultiIndex.from_tuples([("m",)], names=["measure"])
NUMBERS = ["estimate", "ci_low", "ci_high", "p", "p_holm"]


def study(sizes, conditions, slope=0.5, seed=0):
    """Return the cells with their values, and the design. A single size means no groups."""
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
    return cells, Design(cells, names, groups if len(sizes) > 1 else [])


def correlated(cells, design, scores=("dose",)):
    """The design's table is replaced by the cells, as text."""
    design = replace(design, table=cells.drop(columns="value").map(str, na_action="ignore"))
    dataset = Dataset.from_long(cells.assign(measure="m"), design, ONE_MEASURE)
    return correlate(dataset, scores, CONFIDENCE).set_index("level")


def means_of(cells):
    return cells.groupby(["subject", "group"])[["dose", "value"]].mean().reset_index()


def test_between_subjects_is_pearsons_r_of_their_means():
    cells, design = study([14], 3)
    row, means = correlated(cells, design).loc["between"], means_of(cells)
    peer = stats.pearsonr(means.dose, means.value)
    assert [row.n, row.estimate, row.p_pearson] == pytest.approx([14, *peer], rel=1e-9)
    low, high = peer.confidence_interval(0.9)
    assert row.ci_low <= low < high <= row.ci_high


def test_within_subjects_is_rm_corr_also_where_conditions_lack():
    cells, design = study([12], 3)
    cells = cells.drop([0, 4, 6, 7])
    row = correlated(cells, design).loc["within"]
    peer = pingouin.rm_corr(cells, "dose", "value", "subject").iloc[0]
    assert [row.n, row.estimate, row.p_rm_corr] == pytest.approx([11, peer.r, peer.pval], rel=1e-9)


def test_given_the_group_it_is_the_partial_correlation():
    cells, design = study([7, 12], 2)
    row, means = correlated(cells, design).loc["between"], means_of(cells)
    means["group"] = (means.group == "A").astype(float)
    peer = pingouin.partial_corr(means, "dose", "value", "group").iloc[0]
    assert row.estimate_given_group == pytest.approx(peer.r, rel=1e-9)
    assert row.p_given_group >= peer.p_val


@pytest.mark.parametrize("level", ["between", "within"])
def test_p_and_the_interval_are_a_jackknife_by_brute_force(level):
    cells, design = study([12], 3)
    means = cells.groupby("subject")[["dose", "value"]].transform("mean")
    centred = means - means.mean() if level == "between" else cells[["dose", "value"]] - means
    z = np.arctanh(centred.dose.corr(centred.value))
    others = [centred[cells.subject != subject] for subject in cells.subject.unique()]
    left_out = np.arctanh([rest.dose.corr(rest.value) for rest in others])
    error = np.sqrt(11 / 12 * np.sum((left_out - left_out.mean()) ** 2))
    squares = (centred.dose**2).groupby(cells.subject).sum()
    t = stats.t(squares.sum() ** 2 / (squares**2).sum() - 1)
    row = correlated(cells, design).loc[level]
    assert row.p == pytest.approx(2 * t.sf(abs(z) / error), rel=1e-9)
    assert [row.ci_low, row.ci_high] == pytest.approx(np.tanh(z + error * t.ppf([0.05, 0.95])))


def test_p_is_never_below_the_classical_one_and_agrees_with_the_interval():
    table = pd.concat(correlated(*study([8], 2, slope=1, seed=seed)) for seed in range(15))
    assert (table.p >= table.p_pearson.fillna(table.p_rm_corr)).all()
    claimed = table.ci_low * table.ci_high > 0
    assert claimed.any()
    assert (table.p[claimed] < 0.1).all()


def test_a_score_that_never_changes_has_no_row_within_subjects():
    cells, design = study([10], 2)
    cells["dose"] = cells.groupby("subject").dose.transform("first")
    assert correlated(cells, design).index.tolist() == ["between"]


def test_lacking_a_high_condition_makes_no_correlation():
    cells, design = study([10, 10], 2)
    cells = cells.drop([1, 3, 5, 21, 23])
    table = correlated(cells, design)
    high = cells.condition == "y"
    for shift, column in [(high, "estimate"), (high & (cells.group == "A"), "p_given_group")]:
        shifted = cells.assign(dose=cells.dose + 50 * shift, value=cells.value + 50 * shift)
        found = correlated(shifted, design)[column]["between"]
        assert found == pytest.approx(table[column]["between"], rel=1e-9)


def test_a_difference_between_groups_is_named():
    cells, design = study([15, 15], 1, slope=0)
    cells.loc[cells.group == "A", ["dose", "value"]] += 8
    row = correlated(cells, design).loc["between"]
    assert row.p < 0.001
    assert "may be a difference between groups" in row.note
    assert may_be_group_difference(row, CONFIDENCE)


def test_a_score_that_is_the_group_has_nothing_within_groups():
    cells, design = study([8, 8], 1)
    row = correlated(cells.assign(dose=0.1 + (cells.group == "A")), design).loc["between"]
    assert np.isnan([row.estimate_given_group, row.p_given_group]).all()
    assert "within them, the score does not vary" in row.note


def test_a_group_of_one_adds_nothing_given_the_group():
    cells, design = study([1, 12], 1)
    expected = stats.pearsonr(cells.dose[1:], cells.value[1:]).statistic
    assert correlated(cells, design).estimate_given_group["between"] == pytest.approx(expected)


def test_no_result_depends_on_order_or_units():
    cells, design = study([7, 9], 3)
    cells = cells.drop([1, 9, 40])
    rescaled = cells.sample(frac=1, random_state=0)
    rescaled = rescaled.assign(value=1e-9 + 1e-12 * rescaled.value, dose=1e6 + 365 * rescaled.dose)
    reordered = replace(design, groups=design.groups[::-1], conditions=design.conditions[::-1])
    pd.testing.assert_frame_equal(
        correlated(rescaled, reordered), correlated(cells, design), rtol=1e-8
    )


def test_holms_family_is_one_level_and_an_empty_measure_is_no_test():
    cells, design = study([12], 2)
    measures = {"a": cells.value, "b": cells.value**3, "empty": np.nan}
    values = pd.concat(cells.assign(measure=k, value=v) for k, v in measures.items())
    table = correlate(Dataset.from_long(values, design, ["measure"]), ["dose"], CONFIDENCE)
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
    cells, design = study([10], 2)
    row = correlated(cells.assign(**change), design).loc["between"]
    assert row[NUMBERS[1:]].isna().all()
    assert cause in row.note


def test_a_dose_that_is_the_condition_is_na_where_each_subject_has_one():
    cells, design = study([10], 2)
    cells["dose"] = [0.1, 0.7] * 10
    cells["value"] = cells.value.where([True, False, False, True] * 5)
    assert correlated(cells, design)[NUMBERS].isna().all(axis=None)


def test_text_in_a_score_is_left_out_and_said_to_be():
    cells, design = study([10], 1)
    row = correlated(cells.assign(dose=["high", *cells.dose[1:]]), design).loc["between"]
    assert row.estimate == pytest.approx(stats.pearsonr(cells.dose[1:], cells.value[1:])[0])
    assert (row.n, row.note) == (9, "dose is no number in 1 of 10 cells, which are left out")


def test_no_scores_give_a_header_and_nobody_gives_na():
    cells, design = study([6, 6], 2)
    nothing, nobody = correlated(cells, design, scores=[]), correlated(cells[:0], design)
    assert nothing.empty
    assert list(nothing) == list(nobody)
    assert nobody[NUMBERS].isna().all(axis=None)
    assert nobody.note.tolist() == ["too few subjects"]
