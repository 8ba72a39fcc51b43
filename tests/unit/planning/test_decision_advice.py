"""A user who is stuck on the way from the review to the rerun is told how to go on."""

from pathlib import Path

import pytest

from eeginfo.errors import InputError
from eeginfo.studies.plan import make_plan
from support import write_cohort


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_cohort(tmp_path, ["a", "b"])


def drop(*recordings):
    rows = "".join(f"{name}.edf\tdrop\tseen\n" for name in recordings)
    Path("decisions.tsv").write_text("path\taction\treason\n" + rows)


@pytest.mark.parametrize(
    "recordings",
    [
        ["a_eyes_open", "b_eyes_open"],
        ["a_eyes_open", "b_eyes_closed"],
        ["a_eyes_open", "a_eyes_closed", "b_eyes_open", "b_eyes_closed"],
    ],
)
def test_decisions_that_leave_nothing_say_how_to_take_them_back(config, recordings):
    drop(*recordings)
    config["contrast"]["decisions"] = "decisions.tsv"
    with pytest.raises(InputError, match="Delete some `drop` rows"):
        make_plan(config)


def test_a_saved_sheet_that_the_config_does_not_name_gets_a_warning(config):
    def is_warned(**settings):
        plan = make_plan(config | {"contrast": config["contrast"] | settings})
        return "decisions_not_named" in [notice.kind for notice in plan.warnings]

    assert not is_warned()
    drop("a_eyes_open")
    assert is_warned()
    assert not is_warned(decisions="decisions.tsv")
    assert not is_warned(decisions=None)


def test_the_advice_for_a_component_without_ica_keeps_the_other_steps(config):
    Path("decisions.tsv").write_text("subject\tcomponent\taction\treason\na\t0\tdrop\teye\n")
    config["contrast"] |= {"decisions": "decisions.tsv", "cleaning": "auto"}
    with pytest.raises(InputError, match="auto: true, ica: true"):
        make_plan(config)
