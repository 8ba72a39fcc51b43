"""prediction.tsv, from the tables of measures and band powers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from eeginfo.studies.contrast.effects.prediction import prediction_table
from eeginfo.studies.contrast.layout import Layout

BANDS = ["delta", "theta", "alpha", "beta", "gamma"]
CELL = ["subject", "condition"]
NUMBERS = ["auc_spectrum", "auc_with_measure", "p", "p_holm"]


def study(sizes, conditions, effect=3):
    """The measure alone is raised, in the last group's first condition. One size is no groups."""
    rng = np.random.default_rng(0)
    groups, names = list("AB"[: len(sizes)]), list("xy"[:conditions])
    cells = pd.DataFrame(
        {
            "subject": np.repeat([f"s{i:03}" for i in range(sum(sizes))], conditions),
            "condition": np.tile(names, sum(sizes)),
            "group": np.repeat(groups, np.multiply(sizes, conditions)),
        }
    )
    cells[BANDS] = rng.normal(1, 0.3, (len(cells), len(BANDS)))
    raised = (cells.group == groups[-1]) & (cells.condition == "x")
    cells["m"] = effect * raised + rng.normal(size=len(cells))
    layout = Layout(names, ["raw"], ["m"], {}, {}, 0.95, "mad", False)
    return cells, replace(layout, groups=groups * (len(sizes) > 1))


def predicted(cells, layout, bands=BANDS):
    values = cells.melt(CELL, layout.measures, "measure").assign(variant="raw")
    powers = cells.melt(CELL, BANDS, "band").assign(variant="raw").query("band in @bands")
    return prediction_table(values, powers, cells[[*CELL, "group"]], layout, seed=0)


def test_the_aucs_are_those_of_theory_in_each_kind_of_comparison():
    table = predicted(*study([300, 300], 2, effect=1.5)).set_index(["kind", "within"])
    # A shift d between normal samples of SD s has the AUC Φ(d / (s √2)).
    shifts = {("paired", "B"): 1.5, ("groups", "x"): 1.5, ("interaction", "x - y"): 1.5 / 2**0.5}
    for key, shift in shifts.items():
        row = table.loc[key]
        assert row.auc_with_measure == pytest.approx(stats.norm.cdf(shift / 2**0.5), abs=0.04)
        assert row.auc_spectrum == pytest.approx(0.5, abs=0.08)
        assert row.p_holm < 1e-6
    assert (table.p[[("paired", "A"), ("groups", "y")]] > 0.05).all()
    for _, rows in table.groupby("kind"):
        assert rows.p_holm.tolist() == pytest.approx(multipletests(rows.p, method="h")[1])


@pytest.mark.parametrize(
    "measure",
    [
        lambda cells: cells.alpha - cells.theta,
        lambda cells: 10**cells.alpha / (10 ** cells[BANDS]).sum(axis=1),
    ],
)
def test_a_function_of_the_bands_adds_nothing(measure):
    cells, layout = study([15, 15], 2)
    cells["alpha"] += 0.05 * cells.m
    table = predicted(cells.assign(m=measure), layout)
    assert set(table.p) == {1}
    assert set(table.note) == {"the measure is a function of the band powers"}


@pytest.mark.parametrize("bands", [BANDS, ["alpha"]])
def test_no_result_depends_on_order_or_units(bands):
    cells, layout = study([14, 21], 2)
    rescaled = cells.sample(frac=1, random_state=0)
    rescaled[BANDS] -= 12
    rescaled["m"] = 1e-9 - 1e-12 * rescaled.m
    reordered = replace(layout, groups=layout.groups[::-1])
    actual, expected = (
        predicted(*inputs, bands).sort_values(["kind", "within"])[NUMBERS].to_numpy()
        for inputs in [(rescaled, reordered), (cells, layout)]
    )
    assert actual == pytest.approx(expected, rel=1e-7, abs=0)


def test_subjects_who_lack_a_condition_count_where_they_can():
    cells, layout = study([14, 15], 2)
    table = predicted(cells.drop([1, 3]), layout)
    sizes = [[27, 27], [12, 12], [15, 15], [14, 15], [12, 15], [12, 15]]
    assert table[["n_first", "n_second"]].to_numpy().tolist() == sizes
    pairs, complete = table.kind != "groups", predicted(cells[4:], layout)
    pd.testing.assert_frame_equal(table[pairs], complete[pairs])


def test_what_the_spectrum_lacks_is_said():
    cells, layout = study([16], 2)
    cells.loc[cells.condition == "x", "gamma"] = np.nan
    cells.loc[0, "delta"] = -np.inf
    row = predicted(cells, layout).iloc[0]
    assert row.n_first == 15
    assert "the spectrum has only alpha, beta, delta, theta" in row.note
    assert "subjects who lack a band power are left out" in row.note


@pytest.mark.parametrize(
    ("sizes", "conditions", "change", "cause"),
    [
        ([11], 2, {}, "needs 12 subjects with both conditions"),
        ([1, 20], 1, {}, "5 in each group"),
        ([0, 20], 1, {}, "5 in each group"),
        ([5, 6], 1, {}, "needs 12 subjects"),
        ([12, 12], 2, {"m": np.nan}, "needs 12 subjects"),
        ([12], 2, {"m": 0.1}, "the same in every subject"),
        ([6, 6], 1, {"m": 0.1}, "constant within each group"),
        ([12, 12], 2, dict.fromkeys(BANDS, np.nan), "no band powers"),
    ],
)
def test_what_cannot_be_predicted_is_na_with_its_cause(sizes, conditions, change, cause):
    cells, layout = study(sizes, conditions)
    table = predicted(cells.assign(**change), layout)
    assert len(table)
    assert table[NUMBERS].isna().all(axis=None)
    assert table.note.str.contains(cause).all()


def test_a_perfect_spectrum_leaves_nothing_to_gain():
    cells, layout = study([12], 2)
    cells["alpha"] += 10 * (cells.condition == "x")
    row = predicted(cells, layout).iloc[0]
    assert (row.auc_spectrum, row.p, row.note) == (1, 1, "the spectrum's AUC is already 1")


def test_no_comparison_gives_a_header_and_nobody_gives_na():
    cells, layout = study([6, 6], 2)
    nothing, nobody = predicted(*study([12], 1)), predicted(cells[:0], layout)
    assert nothing.empty
    assert list(nothing) == list(nobody)
    assert len(nobody) == 6
    assert nobody[NUMBERS].isna().all(axis=None)
