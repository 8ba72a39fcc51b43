"""Lay the user's config over the defaults, and check it against the schema."""

import copy
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from eeginfo.core import bundle
from eeginfo.errors import suggestion
from eeginfo.planning.findings import Findings

# As YAML gives them. Each study turns its part of a checked config into a dataclass.
Config = dict[str, Any]
Schema = dict[str, Any]

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
WORDS = {"null": None, "none": None, "~": None, "false": False, "true": True}


def load_config(config: Mapping[str, Any], findings: Findings) -> Config:
    """Every setting. One that is invalid is reported, and keeps its default."""
    schema, defaults = _read_yaml(bundle.SCHEMA), _read_yaml(bundle.DEFAULTS)
    settings = _coerce(merge(defaults, config), schema)
    validator = jsonschema.validators.extend(  # type: ignore[no-untyped-call]
        jsonschema.Draft202012Validator, {"ascending": _check_ascending}
    )(schema)

    checked = copy.deepcopy(settings)
    for error in sorted(validator.iter_errors(settings), key=lambda error: str(error.path)):
        if error.validator == "additionalProperties":
            known = error.schema["properties"]
            for key in [key for key in error.instance if key not in known]:
                name = _dotted([*error.path, key])
                findings.problems.append(f"unknown key {name}. {_hint(str(key), known, schema)}")
                findings.invalid_keys.update(
                    _dotted([*error.path, valid])
                    for valid in known
                    if f"'{valid}'" in suggestion(str(key), known)
                )
            continue
        keys, value, expected = _setting_at(list(error.path), settings, schema)
        if _dotted(keys) not in findings.invalid_keys:
            findings.invalid_keys.add(_dotted(keys))
            findings.problems.append(f"{_dotted(keys)} is {_show(value)}. It must be {expected}.")
            if isinstance(error.instance, bool) and "string" in error.schema.get("type", []):
                findings.problems[-1] += " Put quotes around names such as on, off, yes and no."
            _reset(checked, defaults, keys)
    return checked


def _read_yaml(path: Path) -> Config:
    return yaml.safe_load(path.read_bytes())


def merge(defaults: Mapping[str, Any], changes: Mapping[str, Any]) -> Config:
    merged = copy.deepcopy(dict(defaults))
    for key, value in changes.items():
        if isinstance(value, Mapping):
            default = merged.get(key)
            merged[key] = merge(default if isinstance(default, dict) else {}, value)
        else:
            merged[key] = value
    return merged


def _child(schema: Schema, key: str) -> Schema:
    return schema.get("properties", {}).get(key, schema.get("additionalProperties")) or {}


def _coerce(value: Any, schema: Schema) -> Any:
    """Give values the schema's type: `--config` passes only text, and YAML reads 1e4 as text."""
    if isinstance(value, dict):
        return {
            str(key) if type(key) is int else key: _coerce(item, _child(schema, key))
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [_coerce(item, schema.get("items", {})) for item in value]
    types = schema.get("type", [])
    if isinstance(value, str) and value.lower() in WORDS:
        word = WORDS[value.lower()]
        return word if ("null" if word is None else "boolean") in types else value
    if isinstance(value, str) and "string" not in types and NUMBER.fullmatch(value):
        value = int(value) if value.lstrip("+-").isdigit() else float(value)
    if isinstance(value, float) and types:
        if not math.isfinite(value):
            return str(value)  # NaN would pass every minimum and maximum
        value = int(value) if value.is_integer() and "integer" in types else value
    is_name = types in ("string", ["string", "null"])
    return str(value) if is_name and type(value) is int else value


def _check_ascending(_: Any, __: bool, edges: Any, ___: Schema) -> Iterator[Exception]:
    match edges:
        case [int() | float() as low, int() | float() as high] if low >= high:
            yield jsonschema.ValidationError("the edges are not in ascending order")


def _setting_at(path: list[Any], settings: Config, schema: Schema) -> tuple[list[str], Any, str]:
    """The innermost described setting on the way to an error: its keys, value and description."""
    keys: list[str] = []
    value: Any = settings
    for key in path:
        if isinstance(value, list) or "description" not in _child(schema, key):
            break
        keys, value, schema = [*keys, key], value[key], _child(schema, key)
    return keys, value, schema["description"]


def _reset(settings: Config, defaults: Config, keys: list[str]) -> None:
    for key in keys[:-1]:
        settings, defaults = settings.get(key, {}), defaults.get(key, {})
    if keys[-1] in defaults:
        settings[keys[-1]] = defaults[keys[-1]]
    else:
        settings.pop(keys[-1], None)


def _hint(key: str, known: Schema, schema: Schema) -> str:
    homes = [name for name in setting_names(schema) if name.rpartition(".")[2] == key]
    if homes:
        return f"Did you mean '{homes[0]}'? Check the indentation, and the keys of this section."
    return suggestion(key, known)


def setting_names(schema: Schema) -> list[str]:
    """The dotted names of all settings and sections, the outermost first."""
    properties = schema.get("properties", {})
    nested = [f"{key}.{name}" for key, child in properties.items() for name in setting_names(child)]
    return [*properties, *nested]


def _dotted(keys: list[Any]) -> str:
    return ".".join(map(str, keys))


def _show(value: Any) -> str:
    text = yaml.safe_dump(value, default_flow_style=True, allow_unicode=True, width=math.inf)
    return "empty" if value is None else text.removesuffix("...\n").strip()
