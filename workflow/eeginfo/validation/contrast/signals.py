"""The simulated recordings on which the correlations with external signals are calibrated."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.signal import lfilter

from eeginfo.arrays import Floats
from eeginfo.core.seeds import random_stream
from eeginfo.inference.mean_correlations import mean_correlations
from eeginfo.inference.options import Resampling
from eeginfo.measures import higuchi, lz1, permutation_entropy
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.course_correlation import pooled_rank_correlations, window_means
from eeginfo.stats.verdicts import DIRECTIONAL

TEST = "external signal"
MEASURES = [lz1, permutation_entropy, higuchi]
POOL, WINDOWS, SECONDS, SFREQ = 100, 60, 2, 100
CENTRES = (np.arange(WINDOWS) + 0.5) * SECONDS
# The monitor has a rate of its own.
READING_TIMES = np.arange(0, WINDOWS * SECONDS, 0.7)
# That of a slow state, from one window to the next.
AUTOCORRELATION = 0.9
REJECTED_SHARE = 0.15


@dataclass(frozen=True)
class Case:
    """A kind of study. The signal follows the EEG's state by `coupling`, a correlation.

    `trend` is how far both drift from start to end, in SDs of their slow states.
    """

    sizes: tuple[int, ...]
    coupling: float = 0
    trend: float = 0
    is_skewed: bool = False


def scenarios() -> Iterator[Scenario]:
    nulls = {
        "n = 7": Case((7,)),
        "n = 20": Case((20,)),
        "a skewed signal, n = 12": Case((12,), is_skewed=True),
        "groups, 8 v 16": Case((8, 16)),
        "a common trend of 3 SD, n = 20": Case((20,), trend=3),
    }
    for name, case in nulls.items():
        yield null(TEST, name, partial(_finds, case), 400, TOLERATED)
    for size in (7, 20):
        case = Case((size,), coupling=0.5)
        yield planted(TEST, f"a coupling of 0.5, n = {size}", partial(_finds, case), 100)


def _finds(case: Case, rng: Generator) -> bool:
    """Simulate a study, and tell whether any of its verdicts claims a direction."""
    groups = np.repeat(["a", "b"][: len(case.sizes)], case.sizes)
    rows = []
    for person, group in zip(rng.choice(POOL, len(groups), replace=False), groups, strict=True):
        state, courses = _recorded(int(person), case.trend)
        signal = case.coupling * state + np.sqrt(1 - case.coupling**2) * _slow_state(rng)
        readings = np.interp(READING_TIMES, CENTRES, signal + _drift(case.trend))
        if case.is_skewed:
            readings = np.exp(readings).round()
        means = window_means(READING_TIMES, readings, CENTRES, SECONDS)
        is_kept = rng.random(WINDOWS) > REJECTED_SHARE
        for measure, course in enumerate(courses):
            files = [np.column_stack([course, means])[is_kept]]
            rho = pooled_rank_correlations(files)
            rows.append((str(person), group, measure, *rho))
    table = pd.DataFrame(rows, columns=["subject", "group", "measure", "rho", "rho_given_time"])
    resampling = Resampling(int(rng.integers(2**31)), 400, 0.95)
    compared = ["a", "b"] if len(case.sizes) > 1 else []
    effects = mean_correlations(table, ["measure"], compared, resampling)
    return bool(effects["verdict"].isin(DIRECTIONAL).any())


@cache
def _recorded(person: int, trend: float) -> tuple[Floats, Floats]:
    """Return a person's slow state, and measures x windows of the EEG whose colour it sets."""
    rng = random_stream(1, "external signals", str(person))
    state = _slow_state(rng)
    poles = np.tanh(rng.uniform(0.5, 1) + 0.25 * (state + _drift(trend)))
    windows = [lfilter([1], [1, -pole], rng.normal(size=SECONDS * SFREQ)) for pole in poles]
    values = [
        [np.mean(measure.compute(x[:, None], SFREQ)) for x in windows] for measure in MEASURES
    ]
    return state, np.array(values)


def _slow_state(rng: Generator) -> Floats:
    noise = rng.normal(scale=np.sqrt(1 - AUTOCORRELATION**2), size=2 * WINDOWS)
    return np.asarray(lfilter([1], [1, -AUTOCORRELATION], noise)[WINDOWS:])


def _drift(trend: float) -> Floats:
    return np.linspace(-trend / 2, trend / 2, WINDOWS)
