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

from eeginfo.errors import InputError
from eeginfo.snakemake_ext import compatibility
from support import ROOT

FEATURES = ["FRESHNESS", "COMMAND_LINE", "WARM_JOBS", "IDLE_SCHEDULER", "PROGRESS"]


@pytest.mark.parametrize("feature", FEATURES)
def test_every_part_is_there(feature):
    assert compatibility.missing(getattr(compatibility, feature)) == []


def test_a_renamed_method_is_named_with_a_version_that_works(monkeypatch):
    monkeypatch.delattr(Workflow, "_build_dag")
    with pytest.raises(InputError, match=r"Workflow._build_dag.* pip install snakemake==9\."):
        compatibility.insist_on(compatibility.FRESHNESS)


def test_a_method_that_is_no_longer_called_counts_as_gone(monkeypatch):
    monkeypatch.setattr(DAG, "init", lambda self: self.decide_what_to_run())
    assert compatibility.missing(compatibility.FRESHNESS) == ["DAG.update_needrun"]


def test_so_do_a_renamed_argument_and_an_attribute_that_is_no_longer_set(monkeypatch):
    monkeypatch.setattr(PythonScript, "execute_script", lambda self, path, edit: None)
    assert compatibility.missing(compatibility.WARM_JOBS) == ["PythonScript.execute_script"]
    monkeypatch.setattr(Rule, "__init__", lambda self: None)
    assert "Rule.log_modifier" in compatibility.missing(compatibility.FRESHNESS)


def test_the_bound_admits_only_the_tested_minor_release():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (bound,) = (own.specifier for own in map(Requirement, declared) if own.name == "snakemake")
    major, minor, _ = map(int, compatibility.WORKS_WITH.split("."))
    assert compatibility.WORKS_WITH in bound
    assert version("snakemake") in bound
    assert f"{major}.{minor + 1}" not in bound


def test_only_snakemake_ext_imports_snakemake():
    importers = {
        file.parent.name
        for file in (ROOT / "workflow/eeginfo").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        and re.match(r"(from|import) snakemake", ast.unparse(node))
    }
    assert importers == {"snakemake_ext"}
