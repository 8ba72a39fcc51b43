import re
from importlib.metadata import requires

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from support import ROOT

DEVELOPMENT = [
    line for line in (ROOT / "requirements.txt").read_text().splitlines() if line[0] != "#"
]
ENVS = sorted((ROOT / "envs").glob("*.yaml"))


def in_force(lines):
    requirements = map(Requirement, lines)
    return [r for r in requirements if not r.marker or r.marker.evaluate({"extra": ""})]


def test_development_pins_are_exact_and_hold_no_address():
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^:/]+)?", line) for line in DEVELOPMENT)


@pytest.mark.parametrize("path", ENVS, ids=lambda path: path.stem)
def test_an_environment_pins_all_that_it_needs_as_development_does(path):
    python, pip, rest = yaml.safe_load(path.read_text())["dependencies"]
    assert re.fullmatch(r"conda-forge::python=[\d.]+ conda-forge::pip=[\d.]+", f"{python} {pip}")
    assert {pin.split()[0] for pin in rest["pip"]} <= {pin.split()[0] for pin in DEVELOPMENT}
    names = {canonicalize_name(pin.name) for pin in in_force(rest["pip"])}
    needed = {canonicalize_name(r.name) for name in names for r in in_force(requires(name) or [])}
    assert needed <= names | {"pip"}
