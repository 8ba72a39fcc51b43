"""Merge the user's config with the defaults, and validate it against the schema."""

import copy
import json
import math
import re
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from eeginfo.core import bundle
from eeginfo.core.findings import Findings
from eeginfo.errors import Problem, suggestion
from eeginfo.planning.coercion import Schema, child_schema, coerce

# Settings as YAML gives them. Each study turns its part of a checked config into a dataclass.
Config = dict[str, Any]

VARIABLE = re.compile(r"\$\{?[A-Za-z_]\w*\}?")
BOUNDS = {"minimum": "at least", "maximum": "at most", "exclusiveMinimum": "above"}


def load_config(config: Mapping[str, Any], findings: Findings) -> Config:
    """Return the complete config, with its values converted to the schema's types.

    An invalid setting is reported to `findings` and reset to its default, so planning can go on.
    """
    schema = _read_yaml(bundle.SCHEMA)
    defaults = default_config()
    settings = coerce(merge(defaults, config), schema)
    validator = jsonschema.validators.extend(  # type: ignore[no-untyped-call]
        jsonschema.Draft202012Validator, {"ascending": _check_ascending, "format": _check_path}
    )(schema)

    checked = copy.deepcopy(settings)
    for error in sorted(validator.iter_errors(settings), key=_error_order):
        if error.validator == "additionalProperties":
            _report_unknown_keys(error, schema, findings)
            continue
        keys, value, expected = _setting_at(list(error.path), settings, schema)
        if _dotted(keys) not in findings.invalid_keys:
            findings.invalid_keys.add(_dotted(keys))
            findings.problems.append(_invalid_value_problem(error, keys, value, expected))
            _reset_to_default(checked, defaults, keys)
    return checked


def _report_unknown_keys(error: Any, schema: Schema, findings: Findings) -> None:
    """Report each unknown key of a section, and mark the key that was probably meant as invalid."""
    known = error.schema["properties"]
    for key in [key for key in error.instance if key not in known]:
        hint = _unknown_key_hint(str(key), known, schema)
        findings.problems.append(f"unknown key {_dotted([*error.path, key])}. {hint}")
        findings.invalid_keys.update(
            _dotted([*error.path, valid])
            for valid in known
            if f"'{valid}'" in suggestion(str(key), known)
        )


def _invalid_value_problem(error: Any, keys: list[str], value: object, expected: str) -> Problem:
    """Describe a validation error of the setting at `keys`. `expected` says what it must be."""
    name = _dotted(keys)
    kind = f"invalid_value: {name}"
    if error.validator == "format":
        return Problem(kind, error.message, place=name)
    fix = f"It must be {expected}."
    if error.validator in BOUNDS and len(error.path) > len(keys):
        bound = f"{BOUNDS[error.validator]} {error.validator_value:,}"
        fix += f" {_as_yaml(error.instance)} is not {bound}."
    elif isinstance(error.instance, bool | date) and "string" in error.schema.get("type", []):
        fix += " Put quotes around dates, and names such as on and no."
    return Problem(kind, f"{name} is {_as_yaml(value)}.", fix)


def default_config() -> Config:
    return _read_yaml(bundle.DEFAULTS)


def _error_order(error: jsonschema.ValidationError) -> tuple[str, bool]:
    """Sort errors by setting, with an unset environment variable first.

    Only a setting's first error is shown, and an unset variable explains the others.
    """
    return str(error.path), error.validator != "format"


def _read_yaml(path: Path) -> Config:
    return copy.deepcopy(_parse_yaml(path))


@cache
def _parse_yaml(path: Path) -> Config:
    return yaml.safe_load(path.read_bytes())


def merge(defaults: Mapping[str, Any], changes: Mapping[str, Any]) -> Config:
    """Return a copy of `defaults` with `changes` applied, merging nested mappings."""
    merged = copy.deepcopy(dict(defaults))
    for key, value in changes.items():
        if isinstance(value, Mapping):
            default = merged.get(key)
            merged[key] = merge(default if isinstance(default, dict) else {}, value)
        else:
            merged[key] = value
    return merged


def _check_ascending(_: Any, __: bool, edges: Any, ___: Schema) -> Iterator[Exception]:
    """Validate the schema's keyword `ascending`: a band's lower edge must come first."""
    match edges:
        case [int() | float() as low, int() | float() as high] if low >= high:
            yield jsonschema.ValidationError("the edges are not in ascending order")


def _check_path(_: Any, __: str, path: Any, ___: Schema) -> Iterator[Exception]:
    """Validate `format: path`: no environment variable may be left unexpanded."""
    if isinstance(path, str) and (unset := VARIABLE.search(path)) and not Path(path).exists():
        yield jsonschema.ValidationError(f"{unset[0]} is not set. Set it, or write the path out.")


def _setting_at(path: list[Any], settings: Config, schema: Schema) -> tuple[list[str], Any, str]:
    """Return the keys, value and description of the setting that contains an error's `path`.

    That is the innermost one with a description in the schema, and never an item of a list.
    """
    keys: list[str] = []
    value: Any = settings
    for key in path:
        if isinstance(value, list) or "description" not in child_schema(schema, key):
            break
        keys.append(key)
        value = value[key]
        schema = child_schema(schema, key)
    return keys, value, schema["description"]


def _reset_to_default(settings: Config, defaults: Config, keys: list[str]) -> None:
    for key in keys[:-1]:
        settings, defaults = settings.get(key, {}), defaults.get(key, {})
    if keys[-1] in defaults:
        settings[keys[-1]] = defaults[keys[-1]]
    else:
        settings.pop(keys[-1], None)


def _unknown_key_hint(key: str, known: Schema, schema: Schema) -> str:
    """Suggest a setting of this name in another section, or else a similar key in this one."""
    namesakes = [name for name in setting_names(schema) if name.rpartition(".")[2] == key]
    if namesakes:
        return (
            f"Did you mean '{namesakes[0]}'? Check the indentation, and the keys of this section."
        )
    return suggestion(key, known)


def setting_names(schema: Schema) -> list[str]:
    """Return the dotted names of all settings and sections, the outermost first."""
    properties = schema.get("properties", {})
    nested = [f"{key}.{name}" for key, child in properties.items() for name in setting_names(child)]
    return [*properties, *nested]


def _dotted(keys: list[Any]) -> str:
    return ".".join(map(str, keys))


def _as_yaml(value: Any) -> str:
    """Format a value for a message, as the user would write it in a config."""
    value = json.loads(json.dumps(value, default=str, skipkeys=True))  # plain types only
    text = yaml.safe_dump(value, default_flow_style=True, allow_unicode=True, width=math.inf)
    return "empty" if value is None else text.removesuffix("...\n").strip()
