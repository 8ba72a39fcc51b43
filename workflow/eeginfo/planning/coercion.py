"""Give a config's values the types that the schema asks for.

`--config` passes only text, and YAML reads 1e4 as text and 01 as a number.
"""

import math
import os
import re
import sys
from collections.abc import Mapping
from typing import Any

import yaml

from eeginfo.core.names import Numeral

Schema = dict[str, Any]

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
ZERO_PADDED = re.compile(r"0\d+")
KEYWORDS = {"null": None, "none": None, "~": None, "false": False, "true": True}


def child_schema(schema: Schema, key: str) -> Schema:
    """Return the schema of one key of a mapping, or an empty schema if it has none."""
    return schema.get("properties", {}).get(key, schema.get("additionalProperties")) or {}


def coerce(value: Any, schema: Schema) -> Any:
    """Convert a value, recursively, to the type that its schema asks for.

    A value that cannot be converted is returned as it is, for validation to report.
    """
    if isinstance(value, dict):
        return {
            _as_name(key): coerce(item, child_schema(schema, key)) for key, item in value.items()
        }
    if isinstance(value, list):
        return [coerce(item, schema.get("items", {})) for item in value]

    types = schema.get("type", [])
    types = {types} if isinstance(types, str) else set(types)
    if isinstance(value, str) and value.lower() in KEYWORDS:
        keyword = KEYWORDS[value.lower()]
        keyword_type = "null" if keyword is None else "boolean"
        return keyword if keyword_type in types else value
    if "array" in types and "number" not in types:
        return _scalar_as_list(value, schema)
    if "string" in types and types.isdisjoint({"integer", "number"}):
        is_path = schema.get("format") == "path" and isinstance(value, str)
        return _expand_variables(value) if is_path else _as_name(value)
    # Where the schema gives no type, a text such as 007 is more likely a name than a number.
    if isinstance(value, str) and (types or not ZERO_PADDED.fullmatch(value)):
        value = _as_number(value)
    if isinstance(value, int | float) and types and not abs(value) <= sys.float_info.max:
        return str(value)  # fails validation, whereas NaN would pass every bound
    if isinstance(value, float) and value.is_integer() and "integer" in types:
        return int(value)
    return value


def with_typed_parameters(config: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """Parse true, false and null among the measure parameters that came from `--config`.

    `options` holds what `--config` gave. The schema knows no types for measure parameters, and in
    a config file YAML has already parsed these words, unless they were quoted.
    """
    try:
        parameters = {name: dict(given) for name, given in config["contrast"]["parameters"].items()}
        for name, given in options["contrast"]["parameters"].items():
            parameters[name] |= _parse_keywords(given)
    except (AttributeError, KeyError, TypeError, ValueError):
        return dict(config)  # there are no parameters, or validation will report the fault
    return {**config, "contrast": {**config["contrast"], "parameters": parameters}}


def _parse_keywords(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _parse_keywords(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_parse_keywords, value))
    is_word = isinstance(value, str) and re.fullmatch(r"[A-Za-z]+|~", value)
    return yaml.safe_load(value) if is_word else value


def _scalar_as_list(value: Any, schema: Schema) -> Any:
    """Read a scalar where a list is expected: as a keyword such as `all`, or a list of one."""
    keywords = schema.get("pattern")
    if isinstance(value, str) and keywords is not None and re.search(keywords, value.lower()):
        return value.lower()
    is_item = type(value) in (str, int, float) and not re.search(r"^$|[,;\[\]]", str(value))
    return coerce([value], schema) if is_item and schema.get("minItems", 0) < 2 else value


def _as_name(value: Any) -> Any:
    """Turn a number back into text, marked as a `Numeral` because its spelling may be lost."""
    is_number = type(value) is int or (type(value) is float and math.isfinite(value))
    return Numeral(value) if is_number else value


def _as_number(text: str) -> float | str:
    if not NUMBER.fullmatch(text):
        return text
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def _expand_variables(path: str) -> str:
    """Expand environment variables, unless the path exists as it is written."""
    if "$" not in path or os.path.exists(path):  # noqa: PTH110, as Path raises for a long name
        return path
    return os.path.expandvars(path)
