import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions, requires

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from support import ROOT

DEVELOPMENT = [
    line for line in (ROOT / "requirements.txt").read_text().splitlines() if line[0] != "#"
]
ENVS = sorted((ROOT / "envs").glob("*.yaml"))


def applicable(lines):
    requirements = map(Requirement, lines)
    return [r for r in requirements if not r.marker or r.marker.evaluate({"extra": ""})]


def test_development_pins_are_exact_and_hold_no_address():
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^:/]+)?", line) for line in DEVELOPMENT)


@pytest.mark.parametrize("path", ENVS, ids=lambda path: path.stem)
def test_an_environment_pins_all_that_it_needs_as_development_does(path):
    python, pip, rest = yaml.safe_load(path.read_text())["dependencies"]
    assert re.fullmatch(r"conda-forge::python=[\d.]+ conda-forge::pip=[\d.]+", f"{python} {pip}")
    assert {pin.split()[0] for pin in rest["pip"]} <= {pin.split()[0] for pin in DEVELOPMENT}
    names = {canonicalize_name(pin.name) for pin in applicable(rest["pip"])}
    needed = {canonicalize_name(r.name) for name in names for r in applicable(requires(name) or [])}
    assert needed <= names | {"pip"}


def imported_in(folder):
    """Return the third-party packages that a folder's modules and rules import."""
    files = [*folder.rglob("*.py"), *folder.rglob("*.smk"), *folder.glob("Snakefile")]
    names = set()
    for file in files:
        if file.suffix != ".py":
            names |= set(re.findall(r"^ *(?:from|import) (\w+)", file.read_text(), re.M))
            continue
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                names |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                names.add(node.module.partition(".")[0])
    local = {file.stem for file in folder.glob("*.py")} | {"eeginfo", "tools", "benchmarks"}
    return names - local - sys.stdlib_module_names


@pytest.mark.parametrize(("folder", "groups"), [("workflow", []), ("tests", ["test"])])
def test_every_import_is_declared(folder, groups):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    lines = project["project"]["dependencies"]
    lines += project["project"]["optional-dependencies"]["ica"]
    lines += [line for group in groups for line in project["dependency-groups"][group]]
    declared = {canonicalize_name(Requirement(line).name) for line in lines}
    providers = packages_distributions()
    undeclared = {
        name
        for name in imported_in(ROOT / folder)
        if declared.isdisjoint(map(canonicalize_name, providers.get(name, [])))
    }
    assert not undeclared
