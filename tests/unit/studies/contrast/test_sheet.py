"""The contrast's groups, covariates and scores, from a sheet or from BIDS."""

import shutil
from pathlib import Path

import pytest

from eeginfo.errors import InputError
from eeginfo.studies.plan import make_plan
from support import lines, write_cohort

HEADER = "subject,condition,path,group,age"
ROWS = [
    f"{subject},{condition},{subject}_{condition}.edf,{group},{age}"
    for subject, group, age in zip("abcd", "ppcc", (20, 30, 40, 50), strict=True)
    for condition in ("eyes_open", "eyes_closed")
]


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    released = write_cohort(tmp_path, "abcd")["contrast"]

    def make(old="", new="", **contrast):
        Path("sheet.csv").write_text("\n".join([HEADER, *ROWS]).replace(old, new))
        design = {"recordings": "sheet.csv", "groups": ["p", "c"]}
        return make_plan({"contrast": released | design | contrast})

    return make


@pytest.mark.parametrize(
    ("old", "new", "contrast", "message"),
    [
        ("closed.edf,p,20", "closed.edf,c,20", {}, "subject a is in two groups: 'c' here, and 'p'"),
        ("", "", {"groups": ["p", "k"]}, "no subject is in 'k'"),
        ("group", "arm", {}, "there is no column 'group'"),
        ("", "", {"covariates": ["agee"]}, "has no column 'agee'. Did you mean 'age'"),
        ("", "", {"covariates": ["group"]}, "part of the design itself"),
        (",30", ",high", {"scores": ["age"]}, "line 4: age 'high'"),
        (
            ",30\n",
            ',"3,5"\nb,eyes_open,a_eyes_open.edf,p,1.200\n',
            {"scores": ["age"]},
            "thousands point",
        ),
        (",30", ",3O", {"covariates": ["age"]}, "Most of this covariate's cells are numbers"),
        (
            "",
            "",
            {"groups": None, "conditions": ["eyes_open"], "checks": ["surrogates"]},
            "needs two conditions or two groups",
        ),
    ],
)
def test_a_bad_design_is_reported(plan, old, new, contrast, message):
    with pytest.raises(InputError) as caught:
        plan(old, new, **contrast)
    assert message in "\n".join(caught.value.problems)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",p,30", ",c,30", "the group 'p' has only one subject"),
        (",p,30", ",other,30", "subject b is in none of the groups"),
        (",30", ",n/a", "'age' is empty for subject b"),
        (ROWS[0], "", "subject a has no row for eyes_open"),
    ],
)
def test_a_fault_that_loses_data_gets_a_warning(plan, old, new, message):
    assert message in "\n".join(lines(plan(old, new, covariates=["age"]).warnings))


def test_groups_need_no_condition_column(plan):
    rows = [f"{subject},{subject}_eyes_open.edf,{group}" for subject, group in ("aP", "bp", "cc")]
    Path("people.csv").write_text("\n".join(["subject,path,Group", *rows]))
    contrast = plan(recordings="people.csv").studies["contrast"]
    assert contrast.layout.conditions == ["all"]
    assert [cells["group"] for cells in contrast.covariates_by_report] == ["p", "p", "c"]


def test_bids_gives_groups_covariates_and_scores(plan):
    for subject in "abcd":
        (folder := Path(f"bids/sub-{subject}/eeg")).mkdir(parents=True)
        shutil.copy(f"{subject}_eyes_open.edf", folder / f"sub-{subject}_task-rest_eeg.edf")
    Path("bids/dataset_description.json").write_text('{"Name": "x", "BIDSVersion": "1.9.0"}')
    rows = ["participant_id Arm sex MMSE", "sub-a p F 21", "sub-b p M n/a", "sub-c c F 29"]
    Path("bids/participants.tsv").write_text("\n".join([*rows, "sub-d c M 30"]).replace(" ", "\t"))
    design = {"covariates": ["sex"], "scores": ["MMSE"], "bids": {"group": "Arm"}}
    covariates = plan(recordings="bids", **design).studies["contrast"].covariates_by_report
    assert [(cells["group"], cells["sex"], cells["MMSE"]) for cells in covariates] == [
        ("p", "F", 21),
        ("p", "M", None),
        ("c", "F", 29),
        ("c", "M", 30),
    ]
