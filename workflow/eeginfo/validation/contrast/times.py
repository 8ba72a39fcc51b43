"""The simulated trials on which the tests over time are calibrated."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.signal import lfilter

from eeginfo.core.findings import Findings
from eeginfo.core.seeds import random_stream
from eeginfo.inference.options import Resampling
from eeginfo.measuring.call import Value
from eeginfo.measuring.loading import load_compute
from eeginfo.measuring.selection import choose_measures
from eeginfo.publishing.tsv import table_of
from eeginfo.recordings.segment import ChannelRank, Segment
from eeginfo.recordings.tables import RECORDING_KEY
from eeginfo.recordings.trials import Timing
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.responses.tables import time_effects_table, trial_courses_table
from eeginfo.studies.contrast.responses.windows import measure_over_time

SFREQ = 100
CHANNELS = ["Fz", "Cz", "Pz"]
TRIALS = 8
# The people who are simulated once, and how many of them a side of each study has.
POOL, SIZE = 120, 16
TIMING = Timing(-0.2, baseline=(-0.2, 0), response=(0, 0.6))
TIME = TIMING.first + np.arange(80) / SFREQ
# A wave of this size, in SDs of one trial's noise, is added around this time.
WAVE, WAVE_TIME = 0.8, 0.3
# The sliding window, in seconds.
WINDOW, STEP = 0.2, 0.05
MEASURES = ["evoked_amplitude", "pci_st", "permutation_entropy"]
CONDITIONS = ["plain", "again", "wave"]


def scenarios() -> Iterator[Scenario]:
    for design in ("paired", "groups"):
        test = f"over time, {design}"
        for size in (SIZE // 2, SIZE):
            yield null(test, f"n = {size}", partial(_passes, design, "again", size), 400, TOLERATED)
        yield planted(
            test, f"a wave of {WAVE} SD, n = {SIZE}", partial(_passes, design, "wave", SIZE), 100
        )


def _passes(kind: str, other: str, size: int, rng: Generator) -> bool:
    """Simulate "plain" against the `other` condition, and tell whether a window is significant.

    Under the null any window counts. With a wave, only the amplitude around its time counts.
    """
    people = rng.choice(POOL, 2 * size, replace=False).astype(str)
    if kind == "paired":
        swapped = set()
        if other == "again":  # without a wave, a pair's two recordings are exchangeable
            swapped = set(people[rng.random(len(people)) < 0.5])
        rows = []
        for person in people[:size]:
            recorded = [other, "plain"] if person in swapped else ["plain", other]
            rows += [("", person, recorded[0], "plain"), ("", person, recorded[1], other)]
    else:
        names = ["plain"] * size + [other] * size
        rows = [(name, person, name, "all") for person, name in zip(people, names, strict=True)]
    # `condition` picks the recording from the pool, and `name` is its condition in this study.
    chosen = pd.DataFrame(rows, columns=["group", *RECORDING_KEY, "name"])
    courses = _courses().merge(chosen).assign(condition=lambda table: table["name"])
    cells = chosen.assign(condition=chosen["name"])[[*RECORDING_KEY, "group"]]
    groups = ["plain", other] if kind == "groups" else []
    conditions = list(cells["condition"].unique())
    layout = Layout(conditions, [], [*MEASURES], {}, {}, 0.95, "qn", True, groups)
    resampling = Resampling(int(rng.integers(2**31)), 400, 0.95)
    effects = time_effects_table(courses, cells, layout, [], resampling)
    is_found = effects["p_corrected"] <= LEVEL
    if other == "wave":
        is_found &= effects["measure"] == MEASURES[0]
        is_found &= (effects["time"] - WAVE_TIME).abs() < WINDOW
    return bool(is_found.any())


@cache
def _courses() -> pd.DataFrame:
    """Return the time courses of the whole pool. Each person has one response in all conditions."""
    chosen = choose_measures(MEASURES, [], {}, {}, Findings())
    measures = [
        (load_compute(choice.measure.path), choice.call(name, "mean"))
        for name, choice in chosen.items()
    ]
    values = table_of(Value, measure_over_time(measures, _trials(), WINDOW, STEP, origin=0))
    return trial_courses_table(values, values, {})


def _trials() -> Iterator[Segment]:
    rng = random_stream(1, "trials")
    for person in range(POOL):
        response = rng.normal(1, 0.3) * np.exp(-(((TIME - rng.normal(0.15, 0.02)) / 0.05) ** 2))
        autocorrelation = rng.uniform(0.6, 0.9)
        for condition in CONDITIONS:
            wave = WAVE * np.exp(-(((TIME - WAVE_TIME) / 0.1) ** 2)) if condition == "wave" else 0
            for _ in range(TRIALS):
                noise = lfilter(
                    [1],
                    [1, -autocorrelation],
                    rng.normal(size=(2 * len(TIME), len(CHANNELS))),
                    axis=0,
                )
                x = (
                    noise[len(TIME) :] * np.sqrt(1 - autocorrelation**2)
                    + (response + wave)[:, None]
                )
                yield Segment(
                    x=x - x[TIMING.rows(TIMING.baseline, SFREQ)].mean(axis=0),
                    sfreq=SFREQ,
                    dependence=ChannelRank(len(CHANNELS)),
                    subject=str(person),
                    condition=condition,
                    variant="v",
                    channels=CHANNELS,
                    timing=TIMING,
                )
