"""Estimate a test's false-positive rate and power from simulated studies."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from eeginfo.core.seeds import random_stream
from eeginfo.stats.verdicts import LEVEL

# The highest acceptable false-positive rate of a test whose p-values or intervals are approximate.
TOLERATED = 1.5 * LEVEL

# Simulates one study, and returns whether the test was significant. If several tests share a costly
# study, it returns each one's outcome under a name that is appended to the scenario's `test`.
Trial = Callable[[np.random.Generator], bool | Mapping[str, bool]]


@dataclass(frozen=True)
class Scenario:
    """A test and a kind of study to simulate. `truth` is "null" or "planted".

    `target` is the highest acceptable rate under the null, or NaN if the test makes no claim there.
    """

    test: str
    case: str
    truth: str
    trial: Trial
    simulations: int
    target: float


@dataclass(frozen=True)
class Rate:
    """The share of a scenario's simulations in which the test was significant."""

    test: str
    case: str
    truth: str
    simulations: int
    rate: float
    standard_error: float
    target: float


def null(test: str, case: str, trial: Trial, simulations: int, target: float = LEVEL) -> Scenario:
    """Return a scenario without a true effect, whose rate is that of false positives."""
    return Scenario(test, case, "null", trial, simulations, target)


def planted(test: str, case: str, trial: Trial, simulations: int) -> Scenario:
    """Return a scenario with a true effect, whose rate is the power."""
    return Scenario(test, case, "planted", trial, simulations, math.nan)


def simulate_all(scenarios: Iterable[Scenario], seed: int) -> Iterator[Rate]:
    for scenario in scenarios:
        print(scenario.test, scenario.case, sep=": ")
        yield from simulate(scenario, seed)


def simulate(scenario: Scenario, seed: int) -> list[Rate]:
    test, case, count = scenario.test, scenario.case, scenario.simulations
    rng = random_stream(seed, "calibration", test, case)
    findings: Counter[str] = Counter()
    for _ in range(count):
        outcome = scenario.trial(rng)
        if isinstance(outcome, Mapping):
            findings.update(
                {f"{test}, {name}": int(is_significant) for name, is_significant in outcome.items()}
            )
        else:
            findings[test] += int(outcome)
    rates = {name: total / count for name, total in findings.items()}
    return [
        Rate(name, case, scenario.truth, count, p, math.sqrt(p * (1 - p) / count), scenario.target)
        for name, p in rates.items()
    ]
