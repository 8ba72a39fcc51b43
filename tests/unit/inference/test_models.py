"""The F tests of the linear models, against SciPy, pingouin, statsmodels and brute force."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pingouin
import pytest
import statsmodels.formula.api as smf
from scipy import linalg, stats
from statsmodels.stats.multitest import multipletests

from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.models import fit_models

ONE_MEASURE = pd.MultiIndex.from_tuples([("m",)], names=["measure"])
FACTORS = ["condition", "group", "condition:group"]


def study(sizes, conditions, covariates=(), seed=0):
    """Return the cells with their values, and the design. A single size means no groups."""
    rng = np.random.default_rng(seed)
    groups, names = list("ABC"[: len(sizes)]), list("xyz"[:conditions])
    group_of = np.repeat(groups, sizes)
    cells = pd.DataFrame(
        {
            "subject": np.repeat([f"s{i:02}" for i in range(sum(sizes))], conditions),
            "condition": np.tile(names, sum(sizes)),
            "group": np.repeat(group_of, conditions),
            "age": np.repeat(rng.uniform(20, 70, sum(sizes)), conditions),
        }
    )
    noise = rng.normal(size=len(cells)) + np.repeat(rng.normal(size=sum(sizes)), conditions)
    cells["value"] = noise * np.where(cells.group == "A", 2, 1) + (cells.condition == "x")
    return cells, Design(cells, names, groups if len(sizes) > 1 else [], list(covariates))


def fitted(cells, design):
    """The design's table is replaced by the cells, as text."""
    design = replace(design, table=cells.drop(columns="value").map(str, na_action="ignore"))
    dataset = Dataset.from_long(cells.assign(measure="m"), design, ONE_MEASURE)
    return fit_models(dataset).set_index("term")


def wide(cells):
    return cells.pivot(index=["group", "subject"], columns="condition", values="value")


def assert_is_t_test(row, peer):
    expected = [peer.statistic**2, peer.df, peer.pvalue]
    assert [row.statistic, row.df_den, row.p] == pytest.approx(expected, rel=1e-9)


def assert_na(table, terms, cause):
    assert table.loc[terms, ["statistic", "p", "p_holm"]].isna().all(axis=None)
    assert all(cause in note for note in table.note[terms]), table.note
    assert table.p.drop(terms).notna().all()


def test_two_conditions_are_the_paired_t_test():
    cells, design = study([9], 2)
    both = wide(cells)
    assert_is_t_test(fitted(cells, design).loc["condition"], stats.ttest_rel(both.x, both.y))


def test_three_conditions_are_hotellings_test():
    cells, design = study([9], 3)
    peer = pingouin.multivariate_ttest(np.diff(wide(cells))).iloc[0]
    row = fitted(cells, design).loc["condition"]
    expected = [peer.F, peer.df1, peer.df2, peer.pval]
    assert [row.statistic, row.df_num, row.df_den, row.p] == pytest.approx(expected, rel=1e-9)


def test_groups_of_one_size_are_welchs_test_of_means_and_of_differences():
    cells, design = study([8, 8], 2)
    table, both = fitted(cells, design), wide(cells)
    for term, outcome in [("group", both.x + both.y), ("condition:group", both.x - both.y)]:
        assert_is_t_test(
            table.loc[term], stats.ttest_ind(outcome["A"], outcome["B"], equal_var=False)
        )
    peer = pingouin.mixed_anova(cells, "value", "condition", "subject", "group")
    assert table.statistic[FACTORS[1:]].tolist() == pytest.approx(peer.F[[0, 2]].tolist(), rel=1e-9)


@pytest.mark.parametrize("sizes", [(5, 14), (14, 5)])
def test_unequal_groups_have_welchs_statistic_and_no_more_degrees_of_freedom(sizes):
    cells, design = study(sizes, 1)
    row, outcome = fitted(cells, design).loc["group"], wide(cells).x
    peer = stats.ttest_ind(outcome["A"], outcome["B"], equal_var=False)
    n = np.array(sizes)
    equal_spreads = np.sum(1 / n) ** 2 / np.sum(1 / n**2 / (n - 1))
    assert row.statistic == pytest.approx(peer.statistic**2, rel=1e-9)
    assert row.df_den == pytest.approx(min(peer.df, equal_spreads), rel=1e-9)


def test_the_condition_weighs_unequal_groups_equally():
    cells, design = study([5, 14], 2)
    change = wide(cells).eval("x - y")
    peer = stats.ttest_ind(change["A"], -change["B"], equal_var=False)
    assert fitted(cells, design).statistic["condition"] == pytest.approx(peer.statistic**2)


def test_covariates_have_the_hc2_statistics_of_statsmodels():
    cells, design = study([8, 13], 1, ["age", "sex"])
    cells["sex"] = np.resize(["f", "m"], len(cells))
    peer = smf.ols("value ~ group + age + sex", cells).fit(cov_type="HC2")
    expected = peer.tvalues[["group[T.B]", "age", "sex[T.m]"]] ** 2
    assert fitted(cells, design).statistic.tolist() == pytest.approx(expected.tolist(), rel=1e-9)


def test_subjects_who_lack_a_condition_count_as_in_cr2_by_brute_force():
    cells, design = study([7, 10], 2, ["age"])
    cells = cells.drop([0, 5, 20])
    condition, group = np.where(cells.condition == "x", 1, -1), np.where(cells.group == "A", 1, -1)
    x = np.column_stack([np.ones(len(cells)), condition, group, condition * group, cells.age])
    same = np.equal.outer(cells.subject.to_numpy(), cells.subject.to_numpy())
    coded = cells.assign(both=condition * group)
    within = smf.ols("value ~ subject + condition + both", coded).fit().scale
    correlation = 1 - within / smf.ols("value ~ condition * group + age", cells).fit().scale
    assert correlation > 0
    eye = np.eye(len(x))
    whitener = linalg.inv(linalg.sqrtm(correlation * same + (1 - correlation) * eye))
    x, y = whitener @ x, whitener @ cells.value
    solver = linalg.pinv(x)
    residuals = linalg.inv(linalg.sqrtm((eye - x @ solver) * same)) @ (y - x @ solver @ y)
    variances = np.diag(solver @ (np.outer(residuals, residuals) * same) @ solver.T)
    table = fitted(cells, design)
    assert table.statistic.tolist() == pytest.approx(((solver @ y) ** 2 / variances)[1:], rel=1e-8)
    assert set(table.n) == {17}


def test_no_result_depends_on_order_or_units():
    cells, design = study([6, 7, 9], 3, ["age"])
    cells = cells.drop([1, 9, 40])
    rescaled = cells.sample(frac=1, random_state=0).eval("value = 1e-9 - 1e-12 * value")
    rescaled["age"] = 1e6 + 365 * rescaled.age
    reordered = replace(design, groups=design.groups[::-1], conditions=design.conditions[::-1])
    table = fitted(cells, design)
    assert table.p.notna().all()
    pd.testing.assert_frame_equal(fitted(rescaled, reordered), table, rtol=1e-8)


def test_holms_family_is_one_term_and_an_empty_measure_is_no_test():
    cells, design = study([8, 8], 2)
    measures = {"a": cells.value, "b": study([8, 8], 2, seed=1)[0].value, "empty": np.nan}
    values = pd.concat(cells.assign(measure=k, value=v) for k, v in measures.items())
    features = pd.MultiIndex.from_product([[*measures, "absent"]], names=["measure"])
    table = fit_models(Dataset.from_long(values, design, features))
    for _, rows in table.groupby("term"):
        assert rows.p_holm[:2].tolist() == pytest.approx(multipletests(rows.p[:2], method="h")[1])
        assert rows.p_holm[2:].isna().all()
        assert rows.note[2:].tolist() == ["no subject has all that the model needs"] * 2


@pytest.mark.parametrize(("size", "who"), [(1, "only one subject"), (0, "no subject")])
def test_a_group_of_one_or_none_is_na(size, who):
    assert_na(fitted(*study([size, 9], 2)), FACTORS, f"{who} of A has a value in x")


@pytest.mark.parametrize(
    ("age", "terms", "cause"),
    [
        (lambda cells: np.nan, [*FACTORS, "age"], "age is missing for everyone"),
        (lambda cells: 0.1, ["age"], "age is constant"),
        (lambda cells: "adult", ["age"], "age is constant"),
        (lambda cells: cells.group, ["group", "age"], "cannot be told apart from"),
        (lambda cells: 0.3 * (cells.group == "A"), ["group", "age"], "cannot be told apart from"),
        (lambda cells: cells.condition, ["condition", "age"], "cannot be told apart from"),
        (lambda cells: np.where(cells.subject == "s00", "a", "b"), ["age"], "a single subject"),
    ],
)
def test_a_covariate_that_cannot_be_fitted_is_na(age, terms, cause):
    cells, design = study([8, 8], 2, ["age"])
    assert_na(fitted(cells.assign(age=age), design), terms, cause)


def test_a_subject_without_the_covariate_is_left_out_and_said_to_be():
    cells, design = study([8, 8], 2, ["age"])
    table = fitted(cells.assign(age=cells.age.mask(cells.subject == "s00")), design)
    assert table.p.tolist() == pytest.approx(fitted(cells[2:], design).p.tolist())
    assert set(table.n) == {15}
    assert set(table.note) == {"2 of 32 values are left out because age is missing"}


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (lambda cells: 0.1, "the measure is constant"),
        (lambda cells: 0.1 * (cells.group == "A"), "fits the values perfectly"),
        (lambda cells: np.inf, "no subject"),
    ],
)
def test_values_without_noise_are_na(value, cause):
    cells, design = study([8, 8], 2)
    assert_na(fitted(cells.assign(value=value), design), FACTORS, cause)


def test_a_change_that_is_the_same_in_everyone_is_na():
    cells, design = study([8, 8], 2)
    table = fitted(cells.assign(value=cells.age + (cells.condition == "x")), design)
    assert_na(table, ["condition", "condition:group"], "does not vary between subjects")


def test_a_fit_that_fails_is_na(monkeypatch):
    def fail(*_, **__):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(np.linalg, "svd", fail)
    assert_na(fitted(*study([8, 8], 2)), FACTORS, "did not converge")


def test_nothing_to_fit_gives_a_header_and_nobody_gives_na():
    cells, design = study([8, 8], 2, ["age"])
    nothing, nobody = fitted(*study([8], 1)), fitted(cells[:0], design)
    assert nothing.empty
    assert list(nothing) == list(nobody)
    assert_na(nobody, [*FACTORS, "age"], "no subject")
