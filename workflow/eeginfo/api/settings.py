"""Convert a function's keyword arguments to a config."""

import json
from collections.abc import Mapping
from os import PathLike, fspath

from eeginfo.core.findings import Findings
from eeginfo.errors import InputError
from eeginfo.planning.config import Config, default_config, load_config, merge


def as_config(settings: Mapping[str, object]) -> Config:
    """Return the settings as JSON types, with all but the top-level keys under `contrast`."""
    values = json.loads(json.dumps(settings, default=_to_json))
    defaults = default_config()
    top_level = {key: value for key, value in values.items() if key in defaults}
    contrast = {key: value for key, value in values.items() if key not in defaults}
    return merge(top_level, {"contrast": contrast} if contrast else {})


def checked_settings(settings: Mapping[str, object]) -> Config:
    """Return the validated config, with the defaults filled in."""
    findings = Findings()
    config = load_config(as_config(settings), findings)
    if findings.problems:
        raise InputError(findings.problems)
    return config


def _to_json(value: object) -> object:
    """Convert paths and NumPy values, which `json.dumps` does not know."""
    if isinstance(value, PathLike):
        return fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InputError(
        f"a setting cannot be a {type(value).__name__}. Use numbers, text, lists and dicts."
    )
