"""The methods that give a graph's weights: the paper's two, and the built-in measures of pairs."""

from collections.abc import Sequence
from functools import cache

from eeginfo.core.names import join_and
from eeginfo.measuring.catalogue import Measure, describe_measure, find_measures

PAPER_METHODS = {"smi": "SMI", "pli": "PLI"}


@cache
def pair_measure(name: str) -> Measure | None:
    """Return the built-in measure of this name if it is one of pairs. Its file has `pairs`."""
    files = find_measures([]).get(name)
    measure = describe_measure(files[0]) if files else None
    return measure if measure and measure.is_pairwise else None


def pair_measures(methods: Sequence[str]) -> dict[str, Measure]:
    """Return those of the methods that are measures of pairs."""
    return {name: measure for name in methods if (measure := pair_measure(name))}


def method_problems(methods: Sequence[str]) -> list[str]:
    """Return a problem for each name that is neither a method of the paper nor of pairs."""
    problems = []
    for name in methods:
        if name in PAPER_METHODS or pair_measure(name):
            continue
        measures = list(find_measures([]))
        allowed = [*PAPER_METHODS, *pair_measures(measures)]
        if name in measures:
            cause = f"'{name}' gives no undirected value for each pair of channels."
        else:
            cause = f"there is no method '{name}'."
        problems.append(f"networks.methods: {cause} The methods are {join_and(allowed)}.")
    return problems
