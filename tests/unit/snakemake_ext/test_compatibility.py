"""The private parts of Snakemake: that they are there, and what happens when one is not."""

import ast
import re
import tomllib
from importlib.metadata import version

import pytest
import snakemake.api  # noqa: F401 - its modules import each other, and only in this order
from packaging.requirements import Requirement
from snakemake.dag import DAG
from snakemake.rules import Rule
from snakemake.script import PythonScript
from snakemake.workflow import Workflow

from eeginfo.snakemake_ext import command_line, compatibility
from support import ROOT

FEATURES = ["FRESHNESS", "COMMAND_LINE", "WARM_JOBS", "IDLE_SCHEDULER", "PROGRESS"]


@pytest.mark.parametrize("feature", FEATURES)
def test_every_part_is_there(feature):
    assert compatibility.missing(getattr(compatibility, feature)) == []


def usable_features():
    return [name for name in FEATURES if compatibility.can_use(getattr(compatibility, name))]


@pytest.mark.parametrize(
    ("installed", "usable"), [("9.27.99", FEATURES), ("9.28.0", []), ("9.26.1", []), ("9.2.7", [])]
)
def test_private_parts_are_used_only_on_the_tested_minor_release(monkeypatch, installed, usable):
    monkeypatch.setattr("snakemake.__version__", installed)
    assert usable_features() == usable


def test_a_missing_part_turns_off_the_features_that_need_it(monkeypatch):
    monkeypatch.setattr(PythonScript, "execute_script", lambda self: None)
    assert set(FEATURES) - set(usable_features()) == {"WARM_JOBS"}
    monkeypatch.delattr(Workflow, "_build_dag")
    assert compatibility.missing(compatibility.FRESHNESS) == ["Workflow._build_dag"]
    assert usable_features() == []


def test_the_help_gives_the_same_options_as_the_parser():
    from_parser = {option.spellings[0]: option for option in command_line.known_options()}
    from_help = {option.spellings[0]: option for option in command_line.options_in_help()}
    assert from_help == from_parser


def test_a_method_that_is_no_longer_called_counts_as_gone(monkeypatch):
    monkeypatch.setattr(DAG, "init", lambda self: self.decide_what_to_run())
    assert compatibility.missing(compatibility.FRESHNESS) == ["DAG.update_needrun"]


def test_a_renamed_argument_and_an_attribute_that_is_no_longer_set_count_as_gone(monkeypatch):
    monkeypatch.setattr(PythonScript, "execute_script", lambda self, path, edit: None)
    assert compatibility.missing(compatibility.WARM_JOBS) == ["PythonScript.execute_script"]
    monkeypatch.setattr(Rule, "__init__", lambda self: None)
    assert "Rule.log_modifier" in compatibility.missing(compatibility.FRESHNESS)


def test_the_tested_version_is_the_pinned_one_and_the_bound_admits_later_minor_releases():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (bound,) = (r.specifier for r in map(Requirement, declared) if r.name == "snakemake")
    pins = (ROOT / "requirements.txt").read_text().split()
    assert f"snakemake=={compatibility.TESTED_VERSION}" in pins
    assert compatibility.TESTED_VERSION in bound
    assert version("snakemake") in bound
    assert "9.99" in bound
    assert "10.0" not in bound


def test_only_snakemake_ext_imports_snakemake():
    importers = {
        file.parent.name
        for file in (ROOT / "workflow/eeginfo").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        and re.match(r"(from|import) snakemake", ast.unparse(node))
    }
    assert importers == {"snakemake_ext"}
