"""From a function's keywords to the keys of a config."""

import json
from collections.abc import Mapping
from os import PathLike, fspath

from eeginfo.core.findings import Findings
from eeginfo.errors import InputError
from eeginfo.planning.config import Config, default_config, load_config, merge


def as_config(settings: Mapping[str, object]) -> Config:
    """A key of the contrast needs no `contrast` around it."""
    plain, top = json.loads(json.dumps(settings, default=_plain)), default_config()
    contrast = {key: value for key, value in plain.items() if key not in top}
    return merge(
        {key: plain[key] for key in plain if key in top}, {"contrast": contrast} if contrast else {}
    )


def checked_settings(settings: Mapping[str, object]) -> Config:
    """With every default."""
    config = load_config(as_config(settings), findings := Findings())
    if findings.problems:
        raise InputError(findings.problems)
    return config


def _plain(value: object) -> object:
    if isinstance(value, PathLike):
        return fspath(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise InputError(
        f"a setting cannot be a {type(value).__name__}. Use numbers, text, lists and dicts."
    )
