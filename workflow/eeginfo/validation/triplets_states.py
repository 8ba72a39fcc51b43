"""The simulated patients on whom the test of differences between states is calibrated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.recordings.epoching import filters
from eeginfo.recordings.source import Band
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import DIRECTIONAL, HIGHER, LEVEL
from eeginfo.studies.triplets.differences import Measured, differences_table, file_table
from eeginfo.studies.triplets.file_values import file_values
from eeginfo.studies.triplets.grid import Grid, squared_distances
from eeginfo.studies.triplets.settings import Analysis, StateFile

STATES = ["during", "before"]
SETTINGS = Analysis(["gaussian", "binned"], 4, "equal_width", "blocks", 39, 39, LEVEL)
SFREQ, WINDOW, MARGIN, PERMUTATIONS = 200, 2000, 200, 999
BANDS: dict[str, Band] = {
    "broadband": (None, None),
    "delta": (1, 4),
    "theta": (4, 7),
    "alpha": (7, 14),
    "beta": (14, 26),
    "gamma": (26, 100),
}


@dataclass(frozen=True)
class State:
    """How a state's files are drawn. `source` and `reference` are SDs, with 1 for a contact.

    `pole` is the AR(1) coefficient of all signals. The reference is a further electrode, or with
    `on_grid` a contact next to the grid's corner, which shares half of its variance.
    """

    files: int = 8
    windows: int = 1
    pole: float = 0.8
    source: float = 0
    reference: float = 0
    on_grid: bool = False


@dataclass(frozen=True)
class Study:
    """One patient's states and grid, and how many of the `BANDS` are analysed.

    Unless the contacts are `coupled`, they share nothing but the source and the reference.
    """

    during: State
    before: State
    paired: bool
    shape: tuple[int, int] = (3, 4)
    bands: int = 1
    coupled: bool = True

    @property
    def grid(self) -> Grid:
        return list(product(*map(range, self.shape)))

    @property
    def focus(self) -> list[int]:
        """The four contacts in one corner."""
        return [0, 1, self.shape[1], self.shape[1] + 1]


def draw_file(study: Study, state: State, coupling: float, rng: Generator) -> Floats:
    """Draw samples x contacts. Correlations fall with distance, from about `coupling` / 2."""
    distances = squared_distances(study.grid)
    steps = rng.standard_normal((len(distances) + 2, MARGIN + state.windows * WINDOW))
    noise = signal.lfilter([np.sqrt(1 - state.pole**2)], [1, -state.pole], steps)[:, MARGIN:]
    background, source, reference = noise[:-2], noise[-2], noise[-1]
    correlation = coupling / (1 + distances) + (1 - coupling) * np.eye(len(distances))
    x = np.linalg.cholesky(correlation) @ background
    if state.on_grid:
        reference = (reference + x[0]) / np.sqrt(2)
    x[study.focus] += state.source * rng.uniform(0.8, 1.2) * source
    return np.asarray(x - state.reference * reference).T


def simulated_differences(study: Study, rng: Generator) -> pd.DataFrame:
    """Return a patient's differences.tsv. Seizures vary in their coupling and their source."""
    sections = {band: filters.band_pass(BANDS[band], SFREQ) for band in list(BANDS)[: study.bands]}
    measured: dict[str, list[Measured]] = {band: [] for band in sections}
    shared = rng.uniform(0.3, 0.6, study.during.files)
    for name, state in zip(STATES, (study.during, study.before), strict=True):
        couplings = shared if study.paired else rng.uniform(0.3, 0.6, state.files)
        for seizure, coupling in enumerate(couplings + rng.uniform(-0.05, 0.05, state.files)):
            x = draw_file(study, state, coupling if study.coupled else 0, rng)
            file = StateFile(name, str(seizure) if study.paired else "", f"{name}{seizure}", "")
            for band, files in measured.items():
                windows = np.split(filters.apply(x, sections[band]), state.windows)
                files.append((file, state.windows, file_values(windows, study.grid, SETTINGS)))
    channels = [str(index) for index in range(len(study.grid))]
    table = file_table(measured, SETTINGS.estimators, channels)
    return differences_table(table, STATES, int(rng.integers(2**31)), PERMUTATIONS)


def _claims_falsely(study: Study, rng: Generator) -> bool:
    """Among independent contacts, a source changes only the redundancy and LSI of its own four."""
    table = simulated_differences(study, rng)
    if study.during.source:
        in_focus = table["channel"].astype(int).isin(study.focus)
        table = table[~in_focus | (table["quantity"] == "synergy")]
    return bool(table["verdict"].isin(DIRECTIONAL).any())


def _finds_focus(study: Study, rng: Generator) -> bool:
    """Tell whether redundancy is found to be higher at each of the four contacts."""
    table = simulated_differences(study, rng)
    found = table[(table["quantity"] == "redundancy") & (table["verdict"] == HIGHER)]
    return set(map(str, study.focus)) <= set(found["channel"])


def state_scenarios() -> Iterator[Scenario]:
    def no_difference(case: str, study: Study, simulations: int = 100) -> Scenario:
        return null("states", case, partial(_claims_falsely, study), simulations, TOLERATED)

    def source(case: str, study: Study, simulations: int = 60) -> Scenario:
        case = f"a source under four contacts, {case}"
        return planted("states", case, partial(_finds_focus, study), simulations)

    plain, focal = State(), State(source=1)
    changes = {
        "files three times as long": State(windows=3),
        "slower signals": State(pole=0.97),
        "another reference": State(reference=0.7),
        "slower signals and a reference beside the grid": State(
            pole=0.97, reference=1, on_grid=True
        ),
    }
    for design, paired in {"8 pairs": True, "8 and 8 files": False}.items():
        yield no_difference(f"no change, {design}", Study(plain, plain, paired), 200)
        for case, state in changes.items():
            yield no_difference(f"{case}, {design}", Study(state, plain, paired))
        alone = Study(focal, plain, paired, coupled=False)
        yield no_difference(f"synergy or other contacts, beside a source, {design}", alone)
        yield source(design, Study(focal, plain, paired))
        larger = Study(focal, plain, paired, (4, 5), len(BANDS))
        yield source(f"20 contacts and six bands, {design}", larger, 40)
    few, many = State(files=6), State(files=18, windows=3)
    yield no_difference("6 short and 18 long files", Study(few, many, paired=False))
    yield source("6 pairs", Study(replace(few, source=1), few, paired=True))
