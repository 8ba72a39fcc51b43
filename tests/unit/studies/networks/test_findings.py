"""The networks' sentences, verdict rows and figure, on tables that the real tests write."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex

from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.doubts import Doubt, DoubtKind
from eeginfo.inference.options import Resampling
from eeginfo.inference.verdicts import Criteria
from eeginfo.publishing.tsv import read_table, write_table
from eeginfo.studies.networks.effects import network_effects
from eeginfo.studies.networks.figures.edges import SIGN_COLOURS, edges_figure
from eeginfo.studies.networks.outline import Outline
from eeginfo.studies.networks.report.acquisition import doubts_sentences
from eeginfo.studies.networks.report.answers import cases_of, further_findings, summary
from eeginfo.studies.networks.report.methods import tests_sentences as methods_sentences
from eeginfo.studies.networks.report.sentences import findings, other_cases, place
from eeginfo.studies.networks.report.verdicts import verdict_rows
from eeginfo.studies.networks.settings import Factors
from eeginfo.studies.plan import make_plan

POSITIONS = pd.DataFrame(
    [
        *[("F3", -0.4, 0.5), ("F4", 0.4, 0.5), ("C3", -0.5, 0), ("C4", 0.5, 0)],
        *[("P3", -0.4, -0.5), ("P4", 0.4, -0.5), ("O1", -0.25, -0.8), ("O2", 0.25, -0.8)],
    ],
    columns=["channel", "right", "front"],
)
EDGES = list(combinations(POSITIONS["channel"], 2))
BACK = list(combinations(["P3", "P4", "O1", "O2"], 2))
MEASURES = ["mean_strength", "omst_radius", "mst_radius"]
GROUPS, STATES = ["ill", "well"], ["open", "closed"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Return a function that tests a study with effects planted in its first group and condition.

    The effects are keyed by edge or measure, and lie in the last of the methods.
    """
    file = tmp_path_factory.mktemp("findings") / "table.tsv"
    settings = make_plan({"networks": {}}).studies["networks"].settings

    def run(effects=(), groups=GROUPS, conditions=("all",), n=24, methods=("pli",), doubted=False):
        rows = [
            (f"{group}{number:02}", condition, group)
            for group in groups or [""]
            for number in range(n)
            for condition in conditions
        ]
        cells = pd.DataFrame(rows, columns=["subject", "condition", "group"])
        design = Design(cells, list(conditions), list(groups))
        planted = cells["group"].eq((groups or [""])[0]) & cells["condition"].eq(conditions[0])
        rng = np.random.default_rng(1)

        def dataset(names, levels):
            features = [(method, "alpha1", *name) for method in methods for name in names]
            values = rng.normal(size=(len(cells), len(features)))
            values -= (
                pd.DataFrame(values)
                .groupby(cells["group"] + cells["condition"])
                .transform("mean")
                .to_numpy()
            )
            for name, size in dict(effects).items():
                if (name := name if isinstance(name, tuple) else (name,)) in names:
                    values[:, features.index((methods[-1], "alpha1", *name))] += planted * size
            index = pd.MultiIndex.from_tuples(features, names=["method", "band", *levels])
            return Dataset(design, index, values)

        def criteria(data):
            doubts = [[Doubt(DoubtKind.COMMON_MODE, side="ill")]] * len(data.features)
            return Criteria(confounds=dict.fromkeys(design.comparisons, doubts) if doubted else {})

        found = network_effects(
            dataset(EDGES, ["channel_a", "channel_b"]),
            dataset([(name,) for name in MEASURES], ["measure"]),
            Resampling(seed=1, resamples=999, confidence=0.95),
            nbs_threshold=1.8,
            criteria_of=criteria,
        )
        tables = []
        for table in (found.verdicts, found.edges, found.components):
            write_table(file, table)
            tables.append(read_table(file))
        factors = Factors(list(conditions), list(groups), [], [])
        outline = Outline(replace(settings, methods=list(methods)), factors, {"wsmi": "wSMI"}, {})
        return [cases_of(each, tables, outline) for each in design.comparisons], outline

    return run


def opening(study, *args, comparison=0, **kwargs):
    """Return a comparison's sentences, its verdict rows by label, and the colours on its head."""
    by_comparison, outline = study(*args, **kwargs)
    case = by_comparison[comparison][0]
    head = edges_figure(case, POSITIONS, "PLI", simulated=False).axes[0]
    lines = [each for each in head.collections if isinstance(each, LineCollection)]
    colours = [to_hex(c) for each in lines if each.get_paths() for c in each.get_colors()]
    rows = {row.measure: row for row in verdict_rows(case, POSITIONS)}
    return findings(case, POSITIONS, outline), rows, colours


def test_a_null_result_claims_and_draws_nothing(study):
    sentences, rows, colours = opening(study)
    assert len(sentences) == 1 and "not shown to differ between ill and well" in sentences[0]
    assert {row.answer for row in rows.values()} == {"Not shown"} and not colours
    assert "MST radius" not in rows


@pytest.mark.parametrize(("sign", "word"), [(1, "higher"), (-1, "lower")])
def test_an_edge_has_its_direction_and_place(study, sign, word):
    sentences, rows, colours = opening(study, {("C4", "P3"): 3 * sign})
    assert sentences[0] == (
        f"At 8–10 Hz, the phase lag index is {word} in ill than in well at 1 of 28 connections "
        "(C4–P3)."
    )
    assert rows["Single connections"].answer == f"{word.capitalize()} in ill at 1"
    assert colours == [SIGN_COLOURS[sign]]


def test_edges_of_both_signs_are_both_named(study):
    sentences, _, colours = opening(study, {("F3", "F4"): 3, ("O1", "O2"): -3})
    assert "higher in ill than in well at 1 of 28 connections (F3–F4), and lower" in sentences[0]
    assert sentences[0].endswith("(O1–O2).") and set(colours) == set(SIGN_COLOURS.values())


def test_a_component_is_a_claim_about_the_component(study):
    sentences, rows, colours = opening(study, dict.fromkeys(BACK + EDGES[-10:], -0.75))
    assert "lower in ill than in well somewhere in a network of" in sentences[0]
    assert "mostly at the back" in sentences[0] and "not about any one connection" in sentences[0]
    assert rows["Single connections"].answer == "Not shown"
    assert rows["Network"].answer == "Lower in ill" and set(colours) == {SIGN_COLOURS[-1]}


def test_a_graph_measure_alone_is_the_finding(study):
    sentences, rows, colours = opening(study, {"mst_radius": 3})
    assert "the MST radius of the graphs of the phase lag index is higher in ill" in sentences[0]
    assert rows["MST radius"].direction == "higher" and not colours


def test_a_doubtful_result_gives_its_doubt_and_no_direction(study):
    sentences, rows, _ = opening(study, {("C4", "P3"): 3, "mean_strength": 3}, doubted=True)
    (sentence,) = sentences
    assert "(C4–P3)" in sentence and "in the mean strength, but this is doubtful: the" in sentence
    assert "another reference" in sentence and "higher" not in sentence
    assert not any(row.direction for row in rows.values())
    assert rows["Single connections"].remark.startswith("Doubtful: the channels")
    assert rows["OMST radius"].remark.startswith("Caution")


def test_a_doubtful_row_says_which_recheck_failed(study):
    ((case,),), _ = study({"mean_strength": 3}, doubted=True)
    case = replace(case, measures=case.measures.assign(note="it is not shown under the average"))
    rows = {row.measure: row for row in verdict_rows(case, POSITIONS)}
    assert rows["Mean strength"].remark.endswith(". It is not shown under the average.")


def test_too_few_subjects_make_no_claim_either_way(study):
    sentences, rows, _ = opening(study, {("C4", "P3"): 30}, n=4)
    assert sentences == [
        "At 8–10 Hz, no claim is made about the phase lag index: with so few subjects, no test "
        "can pass."
    ]
    assert all(np.isnan(row.p) for row in rows.values())


def test_missing_values_are_not_a_null_result(study):
    missing = dict.fromkeys([*EDGES, *MEASURES], np.nan)
    sentences, rows, _ = opening(study, missing)
    assert "could not be tested: under 2 subjects" in sentences[0]
    assert {row.answer for row in rows.values()} == {"Not tested"}
    sentences, rows, _ = opening(study, {("C4", "P3"): np.nan})
    assert "Not tested: 1." in rows["Single connections"].meaning
    assert "Some could not be tested" in sentences[0]


def test_conditions_without_groups(study):
    by_comparison, outline = study({("O1", "O2"): -3}, groups=[], conditions=STATES)
    text = "\n".join(summary(by_comparison, POSITIONS, outline))
    assert "Open versus closed: which connections differ? (n = 24)" in text
    assert "lower in open than in closed at 1 of" in text
    methods = " ".join(methods_sentences(outline, by_comparison[0][0].measures))
    assert "Cohen's d_z" in methods and "Hedges" not in methods and "group" not in text + methods


def test_an_interaction_is_about_the_difference(study):
    sentences, rows, _ = opening(study, {("O1", "O2"): 4}, conditions=STATES, comparison=-1)
    assert "the difference (open minus closed) in the phase lag index is higher" in sentences[0]
    assert rows["Single connections"].answer == "Difference higher in ill at 1"


def test_the_case_with_a_finding_opens_and_the_others_point_to_it(study):
    (cases,), outline = study({("O1", "O2"): 3}, methods=("pli", "wsmi"))
    assert findings(cases[0], POSITIONS, outline)[0].startswith("At 8–10 Hz, the weighted symbolic")
    assert other_cases(cases[0], cases, outline) == "No other method or band shows a difference."
    assert "shown in wSMI, alpha1" in other_cases(cases[1], cases, outline)


def test_the_terminal_closes_with_the_finding(study):
    by_comparison, outline = study({("O1", "O2"): -3})
    assert summary(by_comparison, POSITIONS, outline)[-1].endswith("28 connections (O1–O2).")


def test_the_terminal_passes_over_null_comparisons_for_those_with_a_finding(study):
    by_comparison, outline = study({("O1", "O2"): 4}, conditions=STATES)
    text = "\n".join(summary(by_comparison, POSITIONS, outline))
    assert "within well" not in text and "Ill versus well, in open" in text
    # Of six comparisons, the interaction is the only hidden one that holds the planted effect.
    assert text.endswith("3 further comparisons. A difference is shown or doubtful in 1.")
    further = further_findings(by_comparison, POSITIONS, outline)
    assert len(further) == 3 and all("(O1–O2)" in line for line in further)


@pytest.mark.parametrize(("n", "is_small"), [(9, True), (24, False)])
def test_the_methods_describe_the_test_that_ran(study, n, is_small):
    ((case,),), outline = study(n=n)
    methods = " ".join(methods_sentences(outline, case.edges))
    assert ("Welch" in methods) == is_small and ("normal scores" in methods) != is_small
    assert "Paired" not in methods and "covariates" not in methods
    untested = case.edges.assign(p=np.nan)
    assert list(methods_sentences(outline, untested)) == ["No comparison could be tested."]


@pytest.mark.parametrize(
    ("channels", "expected"),
    [(("Cz..", "EEG O1"), "Cz–O1"), (("Fp1-O1", "Fp1-F7"), "Fp1-O1 with Fp1-F7")],
)
def test_an_edge_is_named_without_padding_or_ambiguous_dashes(channels, expected):
    assert (
        place(pd.DataFrame([channels], columns=["channel_a", "channel_b"]), POSITIONS) == expected
    )


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        (BACK, "mostly at the back of the head, among P3, P4, O1, O2"),
        (EDGES[:7], "most often involving F3"),
    ],
)
def test_a_place_names_only_what_stands_out(edges, expected):
    table = pd.DataFrame(edges, columns=["channel_a", "channel_b"])
    assert place(table, POSITIONS) == expected
    assert "of the head" not in place(table, POSITIONS.assign(right=np.nan, front=np.nan))


@pytest.mark.parametrize("unplaced", [["C4"], list(POSITIONS["channel"])])
def test_the_matrix_has_the_finding_whatever_the_positions(study, unplaced):
    ((case,),), _ = study({("C4", "P3"): -3})
    positions = POSITIONS.copy()
    positions.loc[positions["channel"].isin(unplaced), ["right", "front"]] = np.nan
    head, matrix = edges_figure(case, positions, "PLI", simulated=False).axes[:2]
    names = [label.get_text() for label in matrix.get_yticklabels()]
    below = np.tril(matrix.images[0].get_array())
    assert {names[index] for index in np.ravel(np.nonzero(below))} == {"C4", "P3"}
    assert below.sum() == pytest.approx(case.edges["estimate"].min())
    assert "position" in head.get_title()


def test_the_methods_say_that_noise_is_not_rechecked(study):
    _, outline = study()
    assert "noise was not rechecked" in " ".join(doubts_sentences(outline, pd.DataFrame()))
