"""The methods that give a graph's weights: the paper's two, and the measures of pairs."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from eeginfo.core.findings import Findings
from eeginfo.core.fingerprints import code_digest
from eeginfo.core.names import join_and
from eeginfo.core.notices import NAMES_PLACEHOLDER
from eeginfo.errors import InputError, Problem
from eeginfo.measuring.call import Call
from eeginfo.measuring.catalogue import SEGMENT_SETTINGS, Measure, describe_measure, find_measures
from eeginfo.measuring.selection import measure_file

PAPER_METHODS = {"smi": "SMI", "pli": "PLI"}


def pair_measures(
    methods: Sequence[str], folders: Sequence[Path], findings: Findings
) -> dict[str, Measure]:
    """Return those of the methods that are measures of pairs, and report faults to `findings`."""
    findings.problems += [
        f"networks.measure_dirs: the folder {folder} does not exist."
        for folder in folders
        if not folder.is_dir()
    ]
    files = find_measures(folders)
    measures = {}
    for name in methods:
        if name in PAPER_METHODS and name not in files:
            continue
        try:
            measure = measures[name] = _pair_measure(name, files)
        except InputError as error:
            findings.problems += error.details
            continue
        if len(files[name]) > 1:
            cause = f"{NAMES_PLACEHOLDER} is used, not the built-in '{name}'"
            findings.warn("own_measure", cause, about=measure.path)
        if measure.conda_env:
            findings.warn(
                "conda_env_unused",
                "the networks ignore CONDA_ENV. With `--sdm conda`, `pairs` has only NumPy, SciPy "
                "and Numba",
                about=measure.path,
            )
    return measures


def pairs_call(name: str, measure: Measure) -> Call:
    """Return how a job calls the measure's `pairs`. The job fills in an argument `band`.

    A parameter without a default takes that of `compute`.
    """
    parameters = measure.pair_parameters or {}
    settings = [key for key in parameters if key in SEGMENT_SETTINGS]
    arguments = {
        key: measure.defaults.get(key)
        for key, is_required in parameters.items()
        if key == "band" or (is_required and key not in settings)
    }
    return Call(
        name, str(measure.path), code_digest(measure.path), arguments, segment_settings=settings
    )


@cache
def built_in_call(name: str) -> Call:
    return pairs_call(name, _pair_measure(name, find_measures([])))


def _pair_measure(name: str, files: dict[str, list[Path]]) -> Measure:
    """Return the measure of this name, or raise an InputError if it cannot be a method."""
    if name in PAPER_METHODS:
        raise InputError(
            f"networks.methods: '{name}' is the paper's method, and also {files[name][0]}. Rename "
            "your file."
        )
    if name not in files:
        raise InputError(
            f"networks.methods: there is no method '{name}'. {_choices()} For a measure of your "
            "own, list its folder in `networks.measure_dirs`."
        )
    measure = describe_measure(measure_file(name, files))
    if measure.pair_parameters is None and measure.is_built_in:
        raise InputError(
            f"networks.methods: '{name}' gives no undirected value for each pair of channels. "
            + _choices()
        )
    if measure.pair_parameters is None:
        cause = "a network's method needs `def pairs(x, sfreq)` at its top level."
        fix = "It returns the weights, as channels x channels."
        raise InputError(Problem("no_pairs", cause, fix, str(measure.path)))
    known = {"band", *SEGMENT_SETTINGS, *measure.defaults}
    for key, is_required in measure.pair_parameters.items():
        if is_required and key not in known:
            cause = f"the parameter '{key}' of `pairs` has no value."
            raise InputError(Problem("no_default", cause, "Give it a default.", str(measure.path)))
    return measure


def _choices() -> str:
    built_in = {name: describe_measure(paths[0]) for name, paths in find_measures([]).items()}
    names = [name for name, measure in built_in.items() if measure.pair_parameters is not None]
    return f"The methods are {join_and([*PAPER_METHODS, *names])}."
