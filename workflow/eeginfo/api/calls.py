"""From a function's arguments to calls of measures, without a study or its config."""

import os
from collections.abc import Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

from eeginfo.core.findings import Findings
from eeginfo.errors import InputError
from eeginfo.measuring.call import Call
from eeginfo.measuring.chosen import choose_measures
from eeginfo.measuring.loading import Compute, load_compute
from eeginfo.planning.coercion import coerce
from eeginfo.planning.config import default_config

COMBINATIONS = ("mean", "median", "pooled")
MOST_REMEMBERED = 1000
_remembered: dict[str, list[tuple[Compute, Call]]] = {}


def loaded_measures(
    names: Sequence[str],
    measure_dirs: Sequence[str | Path],
    parameters: Mapping[str, Mapping[str, object]],
    combine: str = "mean",
    seed: int = 1,
) -> list[tuple[Compute, Call]]:
    """Built-in measures are remembered. A user's own may have been edited, and is read anew."""
    if isinstance(measure_dirs, str | Path):
        measure_dirs = [measure_dirs]
    key = repr((names, parameters, combine, seed))
    if not measure_dirs and key in _remembered:
        return _remembered[key]
    calls = _calls_for(names, measure_dirs, parameters, combine, seed)
    loaded = [(load_compute(Path(call.file)), call) for call in calls]
    if not measure_dirs and "array(" not in key and len(_remembered) < MOST_REMEMBERED:
        _remembered[key] = loaded
    return loaded


def _calls_for(
    names: Sequence[str],
    measure_dirs: Sequence[str | Path],
    parameters: Mapping[str, Mapping[str, object]],
    combine: str,
    seed: int,
) -> list[Call]:
    """Numbers may be given as text, as in a config."""
    given = coerce({"parameters": deepcopy(dict(parameters))}, {}) | {
        "measures": list(names),
        "combine": combine,
    }
    given |= {
        "seed": coerce(seed, {"type": "integer"}),
        "measure_dirs": list(map(str, measure_dirs)),
    }
    findings = Findings(_problems(given))
    if not findings.problems:
        folders = [Path(os.path.expandvars(folder)).expanduser() for folder in measure_dirs]
        settings = default_config()["contrast"] | given
        chosen = choose_measures(names, folders, given["parameters"], settings, findings)
    if findings.problems:
        raise InputError(findings.problems)
    return [own.call(name, combine) for name, own in chosen.items()]


def _problems(given: Mapping[str, Any]) -> list[str]:
    demands = {
        "measures": (
            given["measures"] and all(isinstance(name, str) for name in given["measures"]),
            "a list of measures or sets, as in ['lz1', 'entropy']",
        ),
        "combine": (given["combine"] in COMBINATIONS, "mean, median or pooled"),
        "parameters": (
            all(isinstance(own, Mapping) for own in given["parameters"].values()),
            "a mapping of measures, each to its parameters",
        ),
        "seed": (type(given["seed"]) is int, "a whole number"),
    }
    return [
        f"{key} is {given[key]!r}. It must be {wanted}."
        for key, (is_met, wanted) in demands.items()
        if not is_met
    ]
