"""How often a test finds something in simulated studies."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from eeginfo.core.seeds import random_stream
from eeginfo.stats.verdicts import LEVEL as LEVEL

# The target of a test whose p-values or intervals are approximate.
TOLERATED = 1.5 * LEVEL

# Simulates one study, and says whether the test found something in it. Where several tests
# share a costly study, it gives each one's answer under the rest of its name.
Trial = Callable[[np.random.Generator], bool | Mapping[str, bool]]


@dataclass(frozen=True)
class Scenario:
    """`target` is the most that a null's rate may be; NaN where the test does not claim to hold."""

    test: str
    case: str
    truth: str
    trial: Trial
    simulations: int
    target: float


@dataclass(frozen=True)
class Rate:
    test: str
    case: str
    truth: str
    simulations: int
    rate: float
    standard_error: float
    target: float


def null(test: str, case: str, trial: Trial, simulations: int, target: float = LEVEL) -> Scenario:
    return Scenario(test, case, "null", trial, simulations, target)


def planted(test: str, case: str, trial: Trial, simulations: int) -> Scenario:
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
        found = scenario.trial(rng)
        if isinstance(found, Mapping):
            findings.update({f"{test}, {name}": int(own) for name, own in found.items()})
        else:
            findings[test] += int(found)
    rates = {name: total / count for name, total in findings.items()}
    return [
        Rate(name, case, scenario.truth, count, p, math.sqrt(p * (1 - p) / count), scenario.target)
        for name, p in rates.items()
    ]
