"""Check a function's arguments, and turn them into a config or into loaded measures."""

import os
from collections.abc import Iterator, Mapping, Sequence, Set
from copy import deepcopy
from pathlib import Path
from typing import Any

from eeginfo.core.findings import Findings
from eeginfo.core.plain import as_plain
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
    values = _as_json(as_plain(settings), [])
    defaults = default_config()
    top_level = {key: value for key, value in values.items() if key in defaults}
    contrast = {key: value for key, value in values.items() if key not in defaults}
    if not contrast or not isinstance(top_level.get("contrast", {}), dict):
        return top_level  # merging would hide a wrong `contrast` from validation
    return merge(top_level, {"contrast": contrast})


def checked_settings(settings: Mapping[str, object]) -> Config:
    """Return the validated config, with the defaults filled in."""
    findings = Findings()
    config = load_config(as_config(settings), findings)
    if findings.problems:
        raise InputError(findings.problems)
    return config


def _as_json(value: Any, keys: list[str]) -> Any:
    """Return a plain value with its keys as text, or raise if a config could not hold it."""
    if isinstance(value, dict):
        return {str(key): _as_json(item, [*keys, str(key)]) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item, keys) for item in value]
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(
        f"{'.'.join(keys)} is {value!r}, and a setting cannot be a {type(value).__name__}. Use "
        "numbers, text, lists and dicts."
    )


def load_measures(
    names: str | Sequence[str],
    measure_dirs: str | Path | Sequence[str | Path] | None,
    parameters: Mapping[str, Mapping[str, object]] | None,
    combine: str = "mean",
    seed: int = 1,
) -> list[tuple[Compute, Call]]:
    """Return each measure's `compute` function, and the settings to call it with.

    Nothing is cached if there are `measure_dirs`, since the user may edit those files.
    """
    arguments = as_plain(
        {
            "measures": list(names) if isinstance(names, Set | Iterator) else names,
            "measure_dirs": [] if measure_dirs is None else measure_dirs,
            "parameters": {} if parameters is None else parameters,
            "combine": combine,
            "seed": seed,
        }
    )
    key = repr(arguments)
    if key in _cache:
        return _cache[key]
    calls = _plan_calls(arguments, parameters)
    loaded = [(load_compute(Path(call.file)), call) for call in calls]
    if not arguments["measure_dirs"] and len(_cache) < MAX_CACHED:
        _cache[key] = loaded
    return loaded


def _plan_calls(arguments: Config, parameters: Any) -> list[Call]:
    """Check the plain arguments and expand sets of measures. Numbers may be text, as in a config.

    `parameters` are as the caller gave them, since a user's measure may need an array.
    """
    for key in ("measures", "measure_dirs"):
        if isinstance(arguments[key], str):
            arguments[key] = [arguments[key]]
    arguments["seed"] = coerce(arguments["seed"], {"type": "integer"})
    _check_arguments(arguments)
    folders = [Path(os.path.expandvars(name)).expanduser() for name in arguments["measure_dirs"]]
    given = coerce({str(name): deepcopy(dict(parameters[name])) for name in parameters or {}}, {})
    settings = default_config()["contrast"] | arguments
    findings = Findings()
    measures = choose_measures(arguments["measures"], folders, given, settings, findings)
    if findings.problems:
        raise InputError(findings.problems)
    return [measure.call(name, arguments["combine"]) for name, measure in measures.items()]


def _is_list_of_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _check_arguments(arguments: Mapping[str, Any]) -> None:
    expected = {}
    if not arguments["measures"] or not _is_list_of_texts(arguments["measures"]):
        expected["measures"] = "a list of measures or sets, as in ['lz1', 'entropy']"
    if arguments["combine"] not in COMBINATIONS:
        expected["combine"] = "mean, median or pooled"
    if not _is_list_of_texts(arguments["measure_dirs"]):
        expected["measure_dirs"] = "a list of folders"
    given = arguments["parameters"]
    if not isinstance(given, dict) or not all(isinstance(item, dict) for item in given.values()):
        expected["parameters"] = "a mapping of measures, each to its parameters"
    if type(arguments["seed"]) is not int:
        expected["seed"] = "a whole number"
    if expected:
        raise InputError(
            f"{key} is {arguments[key]!r}. It must be {text}." for key, text in expected.items()
        )
