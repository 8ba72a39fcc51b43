"""The contrast and the networks read one sheet's groups alike."""

import pytest

from eeginfo.errors import InputError
from eeginfo.studies.plan import make_plan

GROUPS = {"a": "Patient", "b": "patient", "c": "control", "d": "control", "e": "n/a", "f": "n/a"}
each_study = pytest.mark.parametrize("study", ["contrast", "networks"])


@pytest.fixture
def sheet(tmp_path):
    rows = [f"{subject},{group},{subject}.edf" for subject, group in GROUPS.items()]
    (tmp_path / "sheet.csv").write_text("\n".join(["subject,group,path", *rows]))
    for subject in GROUPS:
        (tmp_path / f"{subject}.edf").write_text(subject)
    return str(tmp_path / "sheet.csv")


def left_out(plan):
    return [notice.cause for notice in plan.warnings if notice.kind == "no_group"]


@each_study
def test_groups_take_the_configs_spelling_and_the_other_subjects_are_named(study, sheet):
    plan = make_plan({study: {"recordings": sheet, "groups": ["PATIENT", "control"]}})
    groups = plan.studies[study].cohort_rules.groups
    assert groups == {"a": "PATIENT", "b": "PATIENT", "c": "control", "d": "control"}
    assert left_out(plan) == ["subject e, f is in none of the groups, so is left out"]


@each_study
def test_a_mistyped_group_is_named_with_its_key(study, sheet):
    with pytest.raises(InputError, match=rf"{study}\.groups: no subject is in 'contrl'.*'control'"):
        make_plan({study: {"recordings": sheet, "groups": ["patient", "contrl"]}})


def test_subjects_without_a_group_form_none_when_the_groups_come_from_the_sheet(sheet):
    plan = make_plan({"networks": {"recordings": sheet}})
    assert plan.studies["networks"].groups == ["control", "patient"]
    assert left_out(plan) == ["subject e, f is in none of the groups, so is left out"]
