"""Check a function's arguments, and turn them into a config or into loaded measures."""

import json
import os
from collections.abc import Mapping, Sequence
from copy import deepcopy
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from eeginfo.core.findings import Findings
from eeginfo.errors import InputError
from eeginfo.measuring.call import Call
from eeginfo.measuring.loading import Compute, load_compute
from eeginfo.measuring.selection import choose_measures
from eeginfo.planning.coercion import coerce
from eeginfo.planning.config import Config, default_config, load_config, merge

COMBINATIONS = ("mean", "median", "pooled")
MAX_CACHED = 1000
_cache: dict[str, list[tuple[Compute, Call]]] = {}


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


def load_measures(
    names: Sequence[str],
    measure_dirs: Sequence[str | Path],
    parameters: Mapping[str, Mapping[str, object]],
    combine: str = "mean",
    seed: int = 1,
) -> list[tuple[Compute, Call]]:
    """Return each measure's `compute` function, and the settings to call it with.

    Nothing is cached if there are `measure_dirs`, since the user may edit those files.
    """
    if isinstance(measure_dirs, str | Path):
        measure_dirs = [measure_dirs]
    key = repr((names, parameters, combine, seed))
    if not measure_dirs and key in _cache:
        return _cache[key]
    calls = _plan_calls(names, measure_dirs, parameters, combine, seed)
    loaded = [(load_compute(Path(call.file)), call) for call in calls]
    # NumPy rounds and abbreviates an array's repr, so different arrays could share a key.
    if not measure_dirs and "array(" not in key and len(_cache) < MAX_CACHED:
        _cache[key] = loaded
    return loaded


def _plan_calls(
    names: Sequence[str],
    measure_dirs: Sequence[str | Path],
    parameters: Mapping[str, Mapping[str, object]],
    combine: str,
    seed: int,
) -> list[Call]:
    """Check the arguments and expand sets of measures. Numbers may be text, as in a config."""
    arguments = coerce({"parameters": deepcopy(dict(parameters))}, {}) | {
        "measures": list(names),
        "combine": combine,
        "seed": coerce(seed, {"type": "integer"}),
        "measure_dirs": list(map(str, measure_dirs)),
    }
    _check_arguments(arguments)
    folders = [Path(os.path.expandvars(folder)).expanduser() for folder in measure_dirs]
    settings = default_config()["contrast"] | arguments
    findings = Findings()
    measures = choose_measures(names, folders, arguments["parameters"], settings, findings)
    if findings.problems:
        raise InputError(findings.problems)
    return [measure.call(name, combine) for name, measure in measures.items()]


def _check_arguments(arguments: Mapping[str, Any]) -> None:
    expected = {}
    names = arguments["measures"]
    if not names or not all(isinstance(name, str) for name in names):
        expected["measures"] = "a list of measures or sets, as in ['lz1', 'entropy']"
    if arguments["combine"] not in COMBINATIONS:
        expected["combine"] = "mean, median or pooled"
    if not all(isinstance(value, Mapping) for value in arguments["parameters"].values()):
        expected["parameters"] = "a mapping of measures, each to its parameters"
    if type(arguments["seed"]) is not int:
        expected["seed"] = "a whole number"
    if expected:
        raise InputError(
            f"{key} is {arguments[key]!r}. It must be {text}." for key, text in expected.items()
        )
