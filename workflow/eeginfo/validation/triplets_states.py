"""The simulated patients on whom the test of differences between states is calibrated."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import DIRECTIONAL, HIGHER, LEVEL
from eeginfo.studies.triplets.differences import differences_table, file_table
from eeginfo.studies.triplets.file_values import file_values
from eeginfo.studies.triplets.grid import squared_distances
from eeginfo.studies.triplets.settings import Analysis, StateFile

GRID = list(product(range(3), range(4)))
CHANNELS = [f"G{number}" for number in range(1, len(GRID) + 1)]
FOCUS = [0, 1, 4, 5]
STATES = ["during", "before"]
SETTINGS = Analysis(["gaussian", "binned"], 4, "equal_width", "blocks", 39, 39, LEVEL)
WINDOW, MARGIN, PERMUTATIONS = 2000, 200, 999


@dataclass(frozen=True)
class State:
    """How a state's files are drawn. `source` and `reference` are SDs, with 1 for a contact.

    `pole` is the AR(1) coefficient of all signals. The reference is a further electrode, or with
    `on_grid` a contact next to the grid's corner, which shares half of its variance.
    """

    windows: int = 1
    pole: float = 0.8
    source: float = 0
    reference: float = 0
    on_grid: bool = False


def draw_file(state: State, coupling: float, rng: Generator) -> list[Floats]:
    """Draw a file's windows. Correlations fall with distance, from about `coupling` / 2."""
    steps = rng.standard_normal((len(GRID) + 2, MARGIN + state.windows * WINDOW))
    noise = signal.lfilter([np.sqrt(1 - state.pole**2)], [1, -state.pole], steps)[:, MARGIN:]
    background, source, reference = noise[:-2], noise[-2], noise[-1]
    correlation = coupling / (1 + squared_distances(GRID)) + (1 - coupling) * np.eye(len(GRID))
    x = np.linalg.cholesky(correlation) @ background
    if state.on_grid:
        reference = (reference + x[0]) / np.sqrt(2)
    x[FOCUS] += state.source * source
    return np.split((x - state.reference * reference).T, state.windows)


def simulated_differences(during: State, files: int, paired: bool, rng: Generator) -> pd.DataFrame:
    """Return a patient's differences.tsv. Seizures vary in their coupling and their source."""
    measured = []
    for seizure in range(files):
        shared = rng.uniform(0.3, 0.6)
        for name, state in zip(STATES, (during, State()), strict=True):
            coupling = (shared if paired else rng.uniform(0.3, 0.6)) + rng.uniform(-0.05, 0.05)
            varied = replace(state, source=state.source * rng.uniform(0.8, 1.2))
            values = file_values(draw_file(varied, coupling, rng), GRID, SETTINGS)
            file = StateFile(name, str(seizure) if paired else "", f"{name}{seizure}", "")
            measured.append((file, state.windows, values))
    table = file_table({"broadband": measured}, SETTINGS.estimators, CHANNELS)
    return differences_table(table, STATES, int(rng.integers(2**31)), PERMUTATIONS)


def _claims_any(simulate: Callable[[Generator], pd.DataFrame], rng: Generator) -> bool:
    return bool(simulate(rng)["verdict"].isin(DIRECTIONAL).any())


def _finds_focus(simulate: Callable[[Generator], pd.DataFrame], rng: Generator) -> bool:
    """Tell whether redundancy is found to be higher at each of the four contacts."""
    found = simulate(rng).query(f"quantity == 'redundancy' and verdict == '{HIGHER}'")
    return {CHANNELS[index] for index in FOCUS} <= set(found["channel"])


def state_scenarios() -> Iterator[Scenario]:
    nulls = {
        "no change": State(),
        "files three times as long": State(windows=3),
        "slower signals": State(pole=0.97),
        "another reference": State(reference=0.7),
        "slower signals and a reference beside the grid": State(
            pole=0.97, reference=1, on_grid=True
        ),
    }
    for design, paired in {"8 pairs": True, "8 and 8 files": False}.items():
        for case, state in nulls.items():
            simulate = partial(simulated_differences, state, 8, paired)
            yield null(
                "states", f"{case}, {design}", partial(_claims_any, simulate), 100, TOLERATED
            )
        simulate = partial(simulated_differences, State(source=1), 8, paired)
        case = f"a source under four contacts, {design}"
        yield planted("states", case, partial(_finds_focus, simulate), 60)
