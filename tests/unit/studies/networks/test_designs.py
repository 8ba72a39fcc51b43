"""The networks take the contrast's designs, and never count a subject twice."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from eeginfo.errors import InputError
from eeginfo.recordings.report import Report
from eeginfo.studies.networks.cohort import GroupRules
from eeginfo.studies.networks.comparison import GroupComparison
from eeginfo.studies.networks.diffusion import diffusion_distances
from eeginfo.studies.networks.settings import Factors
from eeginfo.studies.networks.subgroups import is_sex_matched, skipped_conditions, with_subgroups
from eeginfo.studies.plan import make_plan

BOTH = ["open", "closed"]
GROUP_OF = dict(zip("abcdef", ["ill"] * 3 + ["well"] * 3, strict=True))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(conditions=BOTH, grouped=True):
    return [
        {"subject": subject, "condition": condition, "path": f"{subject}_{condition}.edf"}
        | {"age": 20 + number, "site": number % 2}
        | ({"group": group} if grouped else {})
        for number, (subject, group) in enumerate(GROUP_OF.items())
        for condition in conditions
    ]


def planned(sheet, **settings):
    if isinstance(sheet, list):
        for row in sheet:
            Path(row["path"]).touch()
        pd.DataFrame(sheet).to_csv("sheet.csv", index=False)
        sheet = "sheet.csv"
    return make_plan({"networks": {"recordings": sheet, **settings}})


def networks(sheet, **settings):
    return planned(sheet, **settings).studies["networks"]


def bids(participants=None):
    Path("bids").mkdir()
    Path("bids/dataset_description.json").write_text("{}")
    for row in rows():
        folder = Path(f"bids/sub-{row['subject']}/eeg")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"sub-{row['subject']}_task-{row['condition']}_eeg.edf").touch()
    if participants:
        table = pd.DataFrame(rows(["open"])).rename(columns={"subject": "participant_id"})
        table["participant_id"] = "sub-" + table["participant_id"]
        table[["participant_id", *participants]].to_csv(
            "bids/participants.tsv", sep="\t", index=False
        )
    return "bids"


@pytest.mark.parametrize(
    ("sheet", "settings", "conditions", "groups"),
    [
        (rows(grouped=False), {"conditions": BOTH}, BOTH, []),
        (rows(), {"conditions": BOTH}, BOTH, ["ill", "well"]),
        (rows(), {"conditions": BOTH, "groups": []}, BOTH, []),
        (
            rows(),
            {"conditions": ["Closed"], "groups": ["well", "ill"]},
            ["Closed"],
            ["well", "ill"],
        ),
        ([row | {"group": "all"} for row in rows()], {"conditions": BOTH}, BOTH, []),
        (rows(["open"]), {}, ["all"], ["ill", "well"]),
    ],
)
def test_a_sheet_gives_conditions_groups_or_both(sheet, settings, conditions, groups):
    plan = networks(sheet, **settings)
    assert plan.factors == Factors(conditions, groups, [], [])
    assert len(plan.cohort) == 6 * len(conditions)
    assert [each.subject for each in plan.participants] == list("abcdef")


@pytest.mark.parametrize(
    ("columns", "groups"), [(None, []), (["age"], []), (["group"], ["ill", "well"])]
)
def test_bids_gives_conditions_with_the_groups_that_it_has(columns, groups):
    plan = networks(bids(columns), conditions=BOTH)
    assert plan.groups == groups
    assert all(f"task-{source.condition}" in source.path for source in plan.cohort)
    assert len(plan.cohort) == 12


def test_bids_events_can_be_the_conditions():
    plan = networks(bids(), conditions=["x", "y"], bids={"task": "open", "condition": "event"})
    assert [(each.condition, each.annotation) for each in plan.cohort[:2]] == [
        ("x", "x"),
        ("y", "y"),
    ]


def test_bids_messages_name_the_networks_keys():
    root = bids(["group"])
    with pytest.raises(InputError, match=r"those to compare in `networks\.conditions`"):
        networks(root)
    with pytest.raises(InputError, match=r"Set `networks\.conditions` to some of these"):
        networks(root, conditions=["x", "y"])


@pytest.mark.parametrize("conditions", [None, ["open"]])
def test_covariates_and_categories_are_read_as_in_the_contrast(conditions):
    settings = {"groups": ["ill", "well"], "covariates": ["age", "site"], "categories": ["site"]}
    plan = networks(rows(["open"]), conditions=conditions, **settings)
    config = {"contrast": {"recordings": "sheet.csv", "conditions": ["open"], **settings}}
    assert plan.covariates_by_report == make_plan(config).studies["contrast"].covariates_by_report
    assert plan.covariates_by_report[1] == {"group": "ill", "age": 21, "site": "1"}


def test_conditions_in_one_file_take_their_own_annotation_or_the_common_one():
    sheet = [row | {"path": f"{row['subject']}.edf"} for row in rows()]
    plan = networks(sheet, conditions=BOTH, annotations={"open": "EO"}, annotation="rest")
    assert {(each.condition, each.annotation) for each in plan.cohort} == {
        ("open", "EO"),
        ("closed", "rest"),
    }


def test_a_missing_side_stops_only_a_study_of_pairs():
    with pytest.raises(InputError, match="subject a has no row for open"):
        networks(rows(grouped=False)[1:], conditions=BOTH)
    plan = planned(rows()[1:], conditions=BOTH)
    assert [notice.kind for notice in plan.warnings] == ["row_lacking"]
    assert not plan.studies["networks"].cohort_rules.needs_all_conditions


def test_a_decision_can_drop_a_second_recording_or_break_a_pair():
    Path("drop.csv").write_text("path,action,reason\nagain.edf,drop,x\nb_open.edf,drop,x\n")
    sheet = rows(grouped=False)
    plan = planned(
        [*sheet, sheet[0] | {"path": "again.edf"}], conditions=BOTH, decisions="drop.csv"
    )
    assert [notice.cause[:9] for notice in plan.warnings if notice.kind == "pair_dropped"] == [
        "subject b"
    ]


def test_people_in_different_conditions_are_warned_of():
    sheet = rows(["open"])[:3] + rows(["closed"])[3:]
    assert [notice.kind for notice in planned(sheet).warnings] == ["conditions_mixed"]


@pytest.mark.parametrize(
    ("sheet", "settings", "message"),
    [
        (rows(), {}, "Set `networks.conditions: [open, closed]` to compare them"),
        (
            rows(grouped=False),
            {},
            "to compare conditions, set `networks.conditions: [open, closed]`",
        ),
        (rows(grouped=False), {"conditions": ["open"]}, "there is no column 'group'"),
        (rows(), {"conditions": ["open", "shut"]}, "no row has the condition shut"),
        (rows(), {"conditions": ["open"], "groups": []}, "there is nothing to compare"),
        (rows(), {"conditions": BOTH, "groups": ["ill"]}, "two or more groups"),
        (rows(), {"conditions": BOTH, "covariates": ["aeg"]}, "has no column 'aeg'"),
        (rows(), {"conditions": BOTH, "categories": ["site"]}, "not in `networks.covariates`"),
        (rows(["open"]), {"annotations": {"open": "EO"}}, "needs `networks.conditions`"),
        ([*rows(), rows()[0] | {"path": "2.edf"}], {"conditions": BOTH}, "built from one"),
        (
            rows(["open"])[:3] + rows(["closed"])[3:],
            {"conditions": ["open"]},
            "no subject in 'well'",
        ),
        ("simulated", {"conditions": BOTH}, "the simulated recordings have none"),
    ],
)
def test_a_design_that_cannot_be_run_names_its_fix(sheet, settings, message):
    with pytest.raises(InputError) as caught:
        networks(sheet, **settings)
    assert message in "\n".join(caught.value.problems)


def comparison_of(cells, conditions, groups):
    """Compare random graphs, each of which depends only on its row's index."""
    upper = [np.triu(np.random.default_rng(index).random((4, 4)), 1) for index in cells.index]
    graphs = np.array([weights + weights.T for weights in upper])
    arrays = {"full": graphs, "trees": np.ones(len(graphs))}
    for name in ("omst", "mst"):
        arrays |= {name: graphs, f"gdd_{name}": diffusion_distances(graphs)}
    subjects = with_subgroups(
        cells.drop_duplicates("subject")[["subject", "group"]].assign(sex=""), 1
    )
    cells = cells[["subject", "condition"]].merge(subjects)
    return GroupComparison(cells, Factors(conditions, groups, [], []), {("pli", "a"): arrays}, 1)


def group_tables(comparison):
    return [
        comparison.separation(99),
        comparison.mds(),
        comparison.split_half(comparison.metrics()),
    ]


def test_each_condition_gets_the_group_analyses_of_a_study_of_it_alone():
    cells, groups = pd.DataFrame(rows()), ["ill", "well"]
    together = group_tables(comparison_of(cells, BOTH, groups))
    assert set(together[0]["n"]) == {6}
    for condition in BOTH:
        alone = comparison_of(cells[cells["condition"] == condition], [condition], groups)
        for whole, part in zip(together, group_tables(alone), strict=True):
            columns = [name for name in part if not name.endswith("_holm")]
            selected = whole[whole["condition"] == condition]
            pd.testing.assert_frame_equal(
                selected[columns].reset_index(drop=True), part[columns].reset_index(drop=True)
            )
    # Holm's first step multiplies by the size of the family: two filters in two conditions.
    assert together[0]["p_holm"].min() == pytest.approx(min(1, 4 * together[0]["p"].min()))


def test_without_groups_the_tables_have_their_columns_and_no_rows():
    cells = pd.DataFrame(rows())
    filled = group_tables(comparison_of(cells, BOTH, ["ill", "well"]))
    empty = group_tables(comparison_of(cells.assign(group=""), BOTH, []))
    assert [list(table) for table in empty] == [list(table) for table in filled]
    assert all(table.empty for table in empty)


def test_a_condition_with_one_subject_in_a_group_is_skipped_with_a_warning():
    cells = pd.DataFrame(rows()).drop([0, 2])
    comparison = comparison_of(cells, BOTH, ["ill", "well"])
    assert all(set(table["condition"]) == {"closed"} for table in group_tables(comparison))
    (notice,) = skipped_conditions(cells, comparison.factors)
    assert notice.cause.startswith("in open a group has under two subjects")


def test_a_sex_matched_subgroup_stays_matched_when_one_lacks_the_condition():
    members = pd.DataFrame({"group": "g", "sex": list("FMMF"), "sex_matched": [True] * 3 + [False]})
    assert is_sex_matched(members).tolist() == [True, True, False, False]


def test_a_graph_that_negative_weights_disconnect_says_so():
    full = np.ones((3, 3, 3)) - np.eye(3)
    full[1, 0, 1:] = full[1, 1:, 0] = -0.1
    full[2, 0, 1:] = full[2, 1:, 0] = 0
    arrays = {"full": full, "omst": full.clip(min=0), "mst": full.clip(min=0), "trees": np.ones(3)}
    cells = pd.DataFrame(rows(["open"])[:3])
    factors = Factors(["open"], [], [], [])
    metrics = GroupComparison(cells, factors, {("wsmi", "a"): arrays}, 1).metrics()
    connected, negative, zero = metrics["note"][:3]
    assert not connected
    assert "negative weights, which leaves the wsmi graph disconnected" in negative
    assert zero.startswith("the graph is disconnected")


@pytest.mark.parametrize(
    ("with_open", "with_closed", "groups", "message"),
    [
        ("abc", "def", GROUP_OF, "in no condition does every group have two"),
        ("abde", "f", GROUP_OF, ""),
        ("abc", "cde", {}, "under two subjects have recordings of the same two"),
        ("abc", "bcd", {}, ""),
    ],
)
def test_a_cohort_needs_one_comparison(with_open, with_closed, groups, message):
    reports = [
        Report(subject, condition, "x.edf", channels=["Fz", "Cz"])
        for condition, subjects in zip(BOTH, [with_open, with_closed], strict=True)
        for subject in subjects
    ]
    problems = GroupRules(conditions=tuple(BOTH), groups=groups).study_problems([], reports)
    assert [problem[: len(message)] for problem in problems] == ([message] if message else [])


def test_a_band_past_the_passband_is_warned_of():
    plan = planned(rows(["open"]), passband=[1, 30], bands=["delta", "theta", "beta3", "gamma1"])
    causes = [each.cause for each in plan.warnings if each.kind == "band_filtered"]
    assert [cause.split()[2] for cause in causes] == ["delta", "gamma1"]
