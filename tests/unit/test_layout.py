import sys
from importlib import metadata
from pathlib import Path

import pytest
import yaml
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ResourceSettings

import eeginfo
from support import ROOT, run

IMPORTS_OF_A_MEASURE_JOB = """
import sys
import eeginfo.measuring.runner, eeginfo.core.jobs, eeginfo.core.records
print({name.partition(".")[0] for name in sys.modules} & {"pandas", "scipy", "numba", "yaml"})
"""


def test_imports_point_down_and_no_study_imports_another():
    output = run([Path(sys.executable).with_name("lint-imports"), "--no-cache"], ROOT)
    assert "3 kept, 0 broken" in output


def test_a_measures_job_needs_only_numpy():
    assert run([sys.executable, "-c", IMPORTS_OF_A_MEASURE_JOB], ROOT).strip() == "set()"


def test_the_version_is_that_of_the_package_and_of_the_citation():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"]
    assert eeginfo.__version__ == metadata.version("eeginfo") == cited


@pytest.mark.parametrize("module", ["eeginfo.cli", "eeginfo.command.cli"])
def test_the_command_runs_as_a_module(module, tmp_path):
    output = run([sys.executable, "-m", module, "--version"], ROOT)
    assert output.split() == ["eeginfo", eeginfo.__version__]
    assert "Nothing would stop a run" in run([sys.executable, "-m", module, "check"], tmp_path)


@pytest.fixture
def rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with SnakemakeApi() as api:
        yield api.workflow(ResourceSettings(), snakefile=ROOT / "Snakefile")._workflow.rules


def test_every_rule_has_a_log_of_its_own_an_environment_and_its_needs(rules):
    working = [rule for rule in rules if rule.output]
    assert len({str(rule.log[0]) for rule in working}) == len(working) > 40
    for rule in working:
        assert rule.conda_env, rule.name
        assert {"mem_mb", "runtime", "_cores"} <= set(rule.resources), rule.name
        assert "recipe" in rule.params.keys(), rule.name  # noqa: SIM118 - a list with names


def test_in_the_fallback_every_rule_depends_on_the_reset(tmp_path, monkeypatch):
    """A rule without any input would keep its outdated output. Give it `input: RESET`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("snakemake.__version__", "9.99.0")
    with SnakemakeApi() as api:
        rules = api.workflow(ResourceSettings(), snakefile=ROOT / "Snakefile")._workflow.rules
        assert "reset_results" in [rule.name for rule in rules]
        assert [rule.name for rule in rules if rule.output and not rule.input] == []
