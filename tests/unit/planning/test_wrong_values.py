"""Every key of the schema, at every depth, either takes a value or names it and what is allowed."""

import datetime
import math
import re

import numpy as np
import pytest
import yaml

from eeginfo.api.settings import as_config, checked_settings
from eeginfo.core import bundle
from eeginfo.core.findings import Findings
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import InputError
from eeginfo.planning.config import default_config, load_config
from eeginfo.planning.config_files import config_file_problems
from eeginfo.studies.plan import draft_plan
from eeginfo.studies.registry import STUDIES

SCHEMA = yaml.safe_load(bundle.SCHEMA.read_text(encoding="utf-8"))
OWN_NAME = "mine"
NOT_FINITE = [math.nan, math.inf, -math.inf]
ODD_VALUES = [None, True, False, 0, -1, 0.5, 10**400, "", "x", [], [[1]], [None, None], [2, 1]]
ODD_VALUES += [[1, 2, 3], {}, {"x": None}, {1: 2}, datetime.date(2024, 1, 2), "~no_such_user/x"]
JARGON = re.compile(r"schema|instance|is not of type|is not valid under|does not match|None|\.nan")


def places(schema, path=()):
    """Yield the path and the schema of every key, item of a list (0) and value of a mapping."""
    assert not schema.keys() & {"oneOf", "anyOf", "allOf", "$ref"}, "teach this test to enter it"
    children = dict(schema.get("properties", {}))
    if isinstance(schema.get("additionalProperties"), dict):
        children[OWN_NAME] = schema["additionalProperties"]
    if "items" in schema:
        children[0] = schema["items"]
    for key, child in children.items():
        yield (*path, key), child
        yield from places(child, (*path, key))


PLACES = dict(places(SCHEMA))
EVERY_PLACE = pytest.mark.parametrize("path", PLACES, ids=lambda path: ".".join(map(str, path)))


def config_with(path, value):
    """Return a config with this value, and with what its lists and sections need beside it."""
    for depth in reversed(range(len(path))):
        parent = PLACES.get(path[:depth], SCHEMA)
        if path[depth] == 0:
            second = 3000 if parent.get("ascending") else "other"
            value = [value, second] if parent.get("minItems") == 2 else [value]
        else:
            value = dict.fromkeys(parent.get("required", []), 1) | {path[depth]: value}
    return value


def setting_of(path):
    """Return the name and the allowed values of the innermost described key on a path."""
    keys = path[: path.index(0)] if 0 in path else path
    while "description" not in PLACES[keys]:
        assert keys[-1] == OWN_NAME, f"{keys} has no description"
        keys = keys[:-1]
    return ".".join(keys), PLACES[keys]["description"]


def surely_wrong(schema):
    """Yield values that the schema's own keywords rule out."""
    types = schema.get("type", [])
    yield from NOT_FINITE
    if "null" not in types:
        yield None
    if "boolean" not in types:
        yield True
    if "object" not in types:
        yield {"x": 1}
    if "array" not in types:
        yield [1]
    if "enum" in schema or ("string" not in types and "array" not in types):
        yield "x"
    if "integer" in types:
        yield schema.get("minimum", 0) + 0.5
    steps = {"minimum": -1, "maximum": 1, "exclusiveMinimum": 0, "exclusiveMaximum": 0}
    yield from (schema[bound] + step for bound, step in steps.items() if bound in schema)
    if schema.get("minItems"):
        yield []
    if "maxItems" in schema:
        yield list(range(1, schema["maxItems"] + 2))
    if schema.get("ascending"):
        yield from ([2, 1], [1, 1], [1])
    if "required" in schema:
        yield {}


def problems_of(config):
    findings = Findings()
    load_config(config, findings)
    return findings.problems


@EVERY_PLACE
def test_a_wrong_value_gets_its_key_and_the_allowed_values(path):
    name, allowed = setting_of(path)
    for value in surely_wrong(PLACES[path]):
        (problem,) = problems_of(config_with(path, value))
        assert problem.kind == f"invalid_value: {name}", value
        assert problem.cause.startswith(f"{name} is ") and allowed in problem.fix, value
        assert not JARGON.search(str(problem))


@pytest.fixture(scope="module")
def planned():
    """The checked configs that have been planned."""
    return set()


@EVERY_PLACE
def test_no_value_crashes_the_plan(path, planned, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = path[0] if path[0] in STUDIES else "contrast"
    recordings = "physionet" if path[0] == "physionet" else "simulated"
    for value in ODD_VALUES:
        config = config_with(path, value)
        if isinstance(config.get(study, {}), dict):
            config[study] = {"recordings": recordings} | config.get(study, {})
        findings = Findings()
        checked = repr(load_config(config, findings))
        assert not any(JARGON.search(getattr(p, "fix", "")) for p in findings.problems)
        if checked not in planned:  # most wrong values are reset to the same default
            planned.add(checked)
            draft_plan(config, [])


@EVERY_PLACE
def test_a_blank_of_init_is_named(path):
    name, allowed = setting_of(path)
    (problem,) = problems_of(config_with(path, FILL_IN))
    assert problem.kind.startswith(f"left_blank: {name}")
    assert "`eeginfo init`" in problem.cause and allowed in problem.fix


@pytest.mark.parametrize("path", [path for path in PLACES if "properties" in PLACES[path]], ids=str)
def test_an_unknown_key_is_named_in_full(path):
    (problem,) = problems_of(config_with((*path, "zzz"), 1))
    assert f"unknown key {'.'.join(map(str, path))}.zzz. The choices are:" in problem


@pytest.mark.parametrize(
    ("contrast", "count"),
    [
        ({"sampels": 1, "samples": "x"}, 2),
        ({"time_course": {"seconds": "x", "step": "x", "beside": 1.5j}}, 3),
        ({"time_course": {"step": "x"}}, 2),
        ({"trials": {"span": 1, "window": {"seconds": 0, "step": 0}}}, 4),  # and no markers
        ({"variants": {"../up": {"stopband": 1}}}, 2),
        ({"annotations": {FILL_IN: "a"}, "parameters": {"sce": {"threshold": FILL_IN}}}, 2),
    ],
)
def test_several_faults_in_one_section_are_all_named(contrast, count):
    _, problems = draft_plan({"contrast": {"recordings": "simulated"} | contrast}, [])
    assert len(problems) == count, problems


@pytest.mark.parametrize(
    "line",
    ["example: 2024-13-01", "example: !x y", "example: =", "results: {{folder}}", "a: &a [*a]"],
)
def test_what_yaml_cannot_build_is_named_with_its_line(line, tmp_path):
    (tmp_path / "my.yaml").write_text(f"seed: 1\n{line}\n")
    (problem,) = config_file_problems(tmp_path / "my.yaml")
    assert problem.place.endswith("line 2")


def test_anchors_and_merges_are_read(tmp_path):
    (tmp_path / "my.yaml").write_text("contrast: &a {start: 1}\nnetworks: {<<: *a}\ntriplets: *a\n")
    assert config_file_problems(tmp_path / "my.yaml") == []


def in_numpy(value, scalar):
    if isinstance(value, dict):
        return {np.str_(key): in_numpy(item, scalar) for key, item in value.items()}
    if isinstance(value, list):
        is_uniform = len(set(map(type, value))) == 1
        return np.array(value) if is_uniform else tuple(in_numpy(item, scalar) for item in value)
    return scalar(np.array(value, dtype=np.float32 if isinstance(value, float) else None))


@pytest.mark.parametrize("scalar", [lambda array: array, lambda array: array[()]])
def test_numpy_values_are_the_same_settings(scalar):
    config = default_config()
    config["contrast"]["trials"] = {"span": [-0.1, 1], "subtract_baseline": False}
    assert repr(checked_settings(in_numpy(config, scalar))) == repr(checked_settings(config))


def test_an_object_that_no_config_can_hold_is_named(tmp_path):
    assert as_config({"results": tmp_path}) == {"results": str(tmp_path)}
    with pytest.raises(InputError, match=r"trials\.span is slice"):
        as_config({"trials": {"span": slice(0, 1)}})


@pytest.mark.parametrize(
    ("line", "is_refused"),
    [
        ("annotations: {a: 1_2}", True),
        ("annotations: {1_2: a}", True),
        ("conditions: [9:30, 10:30]", True),
        ("reference: 0x1", True),
        ("annotations: {a: '1_2', b: 12}", False),
        ("resamples: 10_000", False),
        ("epochs: 1_000", False),
    ],
)
def test_a_name_that_yaml_reads_as_another_number_is_refused(line, is_refused, tmp_path):
    (tmp_path / "my.yaml").write_text(f"contrast:\n  {line}\n")
    kinds = {problem.kind for problem in config_file_problems(tmp_path / "my.yaml")}
    assert kinds == ({"name_as_number"} if is_refused else set())


@pytest.mark.parametrize("key", ["annotations", "rename"])
def test_a_name_that_yaml_reads_as_true_is_refused(key):
    (problem,) = problems_of(yaml.safe_load(f"contrast: {{{key}: {{on: a}}}}"))
    assert "Put quotes around" in problem.fix


def test_a_wrong_section_is_named_beside_its_keys():
    with pytest.raises(InputError, match="contrast is 5"):
        checked_settings({"contrast": 5, "channels": "all"})
