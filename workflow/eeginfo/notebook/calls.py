"""From a function's arguments to calls of measures, without a study or its config."""

import os
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from eeginfo.core.findings import Findings
from eeginfo.errors import InputError
from eeginfo.measuring.call import Call
from eeginfo.measuring.chosen import choose_measures
from eeginfo.planning.coercion import coerce
from eeginfo.planning.config import default_config

COMBINATIONS = ("mean", "median", "pooled")


def calls_for(
    names: Sequence[str],
    measure_dirs: Sequence[str | Path],
    parameters: Mapping[str, Mapping[str, object]],
    combine: str = "mean",
    seed: int = 1,
) -> list[Call]:
    """Numbers may be given as text, as in a config."""
    given = coerce({"parameters": dict(parameters)}, {}) | {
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
        chosen = choose_measures(names, folders, given["parameters"], _defaults() | given, findings)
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


@cache
def _defaults() -> dict[str, Any]:
    """For a measure's STUDY_SETTINGS."""
    return default_config()["contrast"]
