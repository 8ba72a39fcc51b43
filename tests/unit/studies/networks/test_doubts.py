from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from eeginfo.inference.comparison import KEY
from eeginfo.inference.confounds.alterations import Request
from eeginfo.inference.confounds.flags import index_tests
from eeginfo.inference.confounds.unequal_treatment import Treatment
from eeginfo.inference.design import Design
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import table_of, where
from eeginfo.recordings.report import Report
from eeginfo.recordings.tables import kept_table, tabulate_epochs
from eeginfo.studies.networks.doubts import Judge, Rechecked
from eeginfo.studies.networks.effects import network_effects
from eeginfo.studies.networks.paper_doubts import doubt_warnings, with_doubts
from eeginfo.studies.networks.rechecks import load_rebuilt, rebuild, save_rebuilt
from eeginfo.studies.networks.weights import edge_dataset, measure_dataset
from support import segment_of

N, CHANNELS = 12, ["C3", "C4", "P3", "P4"]
IS_FIRST = np.arange(2 * N) < N
BANDS = {"theta": [4, 8], "gamma": [30, 45]}
GROUPS = Design(
    pd.DataFrame(
        {"subject": [f"s{i}" for i in range(2 * N)], "group": np.where(IS_FIRST, "a", "b")}
    ).assign(condition="all"),
    ["all"],
    ["a", "b"],
)
PAIRS = Design(
    pd.DataFrame(
        {"subject": [f"s{i % N}" for i in range(2 * N)], "condition": np.where(IS_FIRST, "a", "b")}
    ).assign(group=""),
    ["a", "b"],
)
in_both_designs = pytest.mark.parametrize("design", [GROUPS, PAIRS], ids=["groups", "pairs"])


def graphs(gap, seed=0):
    """Return graphs whose weights are all higher on the first side, by `gap` SDs."""
    noise = np.random.default_rng(seed).normal(size=(2 * N, 4, 4))
    upper = np.triu(0.3 + 0.02 * (noise + gap * IS_FIRST[:, None, None]), 1)
    return dict.fromkeys(["full", "omst", "mst"], upper + upper.transpose(0, 2, 1))


def judge_of(design, first=None, embedding=None, common_mode=0, gap_rechecked=5):
    """Return the judge of a large effect. `first` has the fields of the first side's reports."""
    usual = {"channels": CHANNELS, "sfreq": 100, "samples": 3000, "starts": [0], "reasons": [""]}
    reports = [
        Report(*cell, "x.edf", **usual | (first if first and is_first else {}))
        for cell, is_first in zip(design.cells, IS_FIRST, strict=True)
    ]
    epochs = tabulate_epochs(table_of(Report, reports))
    noise = np.random.default_rng(1).normal(0, 0.01, 2 * N)
    confounds = design.table[["subject", "condition"]]
    confounds = confounds.assign(common_mode=noise + common_mode * IS_FIRST)
    cases = {(method, band): graphs(5) for method in ("smi", "pli") for band in BANDS}
    cases["smi", "theta"] |= embedding or {}
    again = graphs(gap_rechecked, seed=2)
    rechecked = [
        Rechecked.of("average_reference", ("pli", band), cell, {k: again[k][row] for k in again})
        for band in BANDS
        for row, cell in enumerate(design.cells)
    ]
    cases = {case: arrays | {"channels": np.array(CHANNELS)} for case, arrays in cases.items()}
    treatment = Treatment(design, kept_table(reports), epochs, pd.DataFrame())
    return Judge(treatment, confounds, cases, BANDS, rechecked)


def verdicts(judge):
    """Return the mean strengths, the edges and the components in one table."""
    arguments = judge.treatment.design, judge.graphs
    datasets = edge_dataset(*arguments), measure_dataset(*arguments)
    effects = network_effects(*datasets, Resampling(1, 999, 0.95), 3, judge.criteria)
    assert len(effects.components) == len(judge.graphs)
    strengths = where(effects.verdicts, measure="mean_strength")
    return pd.concat([strengths, effects.edges, effects.components])


@in_both_designs
def test_sides_that_were_recorded_alike_have_no_doubt(design):
    judge = judge_of(design, {"samples": 2990})
    assert set(verdicts(judge).verdict) == {"higher"}
    assert judge.table([[1, 45]]).empty


@in_both_designs
@pytest.mark.parametrize(
    ("first", "seen"),
    [
        ({"samples": 1500}, r"shorter in the a .* \(15 against 30 s"),
        ({"samples": 3300}, r"shorter in the b .* \(30 against 33 s"),
        ({"samples": 6000, "sfreq": 200}, r"^the sampling rate is higher in the a [^;]*$"),
        ({"interpolated": ["C3"]}, "interpolated or left out in the a "),
    ],
)
def test_unlike_segments_make_every_finding_doubtful(design, first, seen):
    judge = judge_of(design, first)
    table = verdicts(judge)
    assert set(table.verdict) == {"doubtful"}
    assert table.doubts.str.contains(seen).all()
    assert judge.table([[1, 45]]).method.tolist() == [""]


@pytest.mark.parametrize(
    ("embedding", "seen"),
    [
        ({"dimension": 2 + IS_FIRST}, "more dimensions in the a group"),
        ({"delay": 2 - IS_FIRST}, "a longer delay in the b group"),
        ({"k": (20 + 9 * IS_FIRST)[:, None, None] * (1 - np.eye(4))}, "more symbols in the a"),
    ],
)
def test_unlike_embeddings_concern_only_their_case(embedding, seen):
    table = verdicts(judge_of(GROUPS, embedding=embedding))
    is_concerned = (table.method == "smi") & (table.band == "theta")
    assert (table.verdict == np.where(is_concerned, "doubtful", "higher")).all()
    assert table.doubts[is_concerned].str.contains(seen).all()


def test_a_stated_filter_concerns_only_the_bands_near_it():
    judge = judge_of(GROUPS, {"lowpass": 40})
    table = verdicts(judge)
    assert (table.verdict == np.where(table.band == "gamma", "doubtful", "higher")).all()
    assert judge.table([[1, 4], [30, 45]]).method.tolist() == ["smi", "pli", "power"]
    assert judge.table([[1, 4]]).method.tolist() == ["smi", "pli"]


@in_both_designs
@pytest.mark.parametrize(("gap", "verdict"), [(5, "higher"), (0, "doubtful"), (-5, "doubtful")])
def test_a_flag_is_rechecked_where_the_graphs_are_rebuilt(design, gap, verdict):
    judge = judge_of(design, common_mode=0.5, gap_rechecked=gap)
    table = verdicts(judge)
    assert (table.verdict == np.where(table.method == "pli", verdict, "doubtful")).all()
    assert table.doubts[table.verdict == "doubtful"].str.contains("another reference").all()
    assert judge.table([[1, 45]]).method.tolist() == [""]


@pytest.mark.parametrize(("index", "scale"), [("balance", 1), ("common_mode", 2)])
@pytest.mark.parametrize(("gap", "p_range"), [(0.125, (0.01, 0.05)), (0.09, (0.05, 1))])
def test_the_reference_is_flagged_at_a_laxer_level_than_in_the_contrast(index, scale, gap, p_range):
    values = scale * (np.tile(np.linspace(-0.2, 0.2, N), 2) + gap * IS_FIRST)
    p = stats.ttest_ind(values[:N], values[N:]).pvalue
    assert p_range[0] < p < p_range[1]
    judge = judge_of(GROUPS)
    judge = replace(judge, confounds=judge.confounds.assign(**{index: values}))
    assert not any(test.flagged for test in index_tests(judge.confounds, GROUPS))
    table = verdicts(judge)
    is_doubtful = (table.method == "smi") & (p <= 0.05)
    assert (table.verdict == np.where(is_doubtful, "doubtful", "higher")).all()


def test_a_rebuilt_graph_has_the_altered_signal_and_survives_its_file(tmp_path):
    x = np.random.default_rng(0).normal(size=(500, 4))
    segment = segment_of(x)
    cell = segment.subject, segment.condition or "all"
    requests = [Request(*cell, "average_reference"), Request("another", cell[1], "equal_gain")]

    def covariances(segment, method):
        return dict.fromkeys(["full", "omst", "mst"], np.cov(segment.x.T))

    path = str(tmp_path / "graphs.npz")
    save_rebuilt(path, rebuild([segment], requests, [("pli", "theta")], covariances))
    (found,) = load_rebuilt(path)
    assert found[:3] == ("average_reference", ("pli", "theta"), cell)
    np.testing.assert_allclose(found.graph["full"], np.cov(x.T - x.mean(axis=1)))


def test_the_papers_tests_get_the_doubts_of_their_groups_condition_and_case():
    rows = [
        ("groups", "a", "b", "rest", "", "", "general"),
        ("groups", "a", "c", "rest", "smi", "theta", "symbols"),
        ("groups", "a", "c", "rest", "power", "", "filter"),
        ("groups", "a", "b", "task", "", "", "in the task"),
        ("paired", "rest", "task", "all", "", "", "between conditions"),
    ]
    doubts = pd.DataFrame(rows, columns=[*KEY, "method", "band", "doubt"])
    groups = ["a vs b vs c", "a vs c", "b vs c", "aa vs b"]
    table = pd.DataFrame({"groups": groups, "condition": "rest"})

    def cells(**case):
        return with_doubts(table.assign(**case), doubts).doubts.tolist()

    assert cells() == ["general; filter", "filter", "", ""]
    assert cells(method="smi", band="theta") == ["general; symbols", "symbols", "", ""]
    assert cells(method="smi", band="gamma") == ["general", "", "", ""]
    assert "general, and 3 more" in doubt_warnings(doubts)[0].cause
    assert not doubt_warnings(where(doubts, kind="paired"))


def test_an_interaction_names_its_lengths_as_differences():
    cells = pd.MultiIndex.from_product([["x", "y"], range(N)], names=["condition", "subject"])
    table = cells.to_frame(index=False)
    table["group"] = np.where(table["subject"] < N / 2, "a", "b")
    design = Design(table.astype(str), ["x", "y"], ["a", "b"])
    judge = judge_of(design)
    recordings = judge.treatment.recordings
    is_short = (recordings["condition"] == "x") & (recordings["subject"].astype(int) < N / 2)
    recordings.loc[is_short, "samples"] = 1000
    (doubt,) = where(judge.table([[1, 45]]), kind="interaction")["doubt"]
    assert "shorter in x, compared with y, in the a group" in doubt
    assert "(a difference of -20 against 0 s on average)" in doubt
