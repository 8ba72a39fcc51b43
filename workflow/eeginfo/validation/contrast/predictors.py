"""Calibrate the predictors' verdicts, from raw signals to predictor_effects.tsv.

Each person is recorded on several days, and each day with and without a change. A study draws its
people, their days and which of those have the change, and sets the predictor `x` accordingly.
"""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path

import pandas as pd
from numpy.random import Generator

from eeginfo.core.findings import Findings
from eeginfo.inference.options import Resampling
from eeginfo.measuring.call import Value
from eeginfo.measuring.loading import load_compute
from eeginfo.measuring.selection import choose_measures
from eeginfo.publishing.tsv import table_of, where
from eeginfo.recordings.source import Source
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import BETWEEN, DIRECTIONAL, LEVEL, WITHIN
from eeginfo.studies.contrast.layout import Layout, with_measures
from eeginfo.studies.contrast.settings import VerdictSettings
from eeginfo.studies.contrast.verdicts.predictors import acquisition_table, predictor_effects_table
from eeginfo.studies.contrast.verdicts.rechecks import LOW_BAND, recheck_recordings
from eeginfo.validation.contrast import cases
from eeginfo.validation.contrast.cases import Case
from eeginfo.validation.contrast.pool import measure_subject
from eeginfo.validation.contrast.sessions import write_day
from eeginfo.validation.contrast.verdicts import (
    ANY_VERDICT,
    BEFORE_DOUBTS,
    CONDITIONS,
    INIT_MEASURES,
    ONE_VARIANT,
    SUBJECTS,
    TOLERATED_WITH_BLINKS,
)

NULL_STUDIES, ARTEFACT_STUDIES, PLANTED_STUDIES = 200, 100, 100
FLATTER = Case("a flatter spectrum", brain=lambda p: replace(p, exponent=p.exponent - 0.3))
# Gives a table of drawn recordings the columns `x` and `is_changed`. They come with a random
# `condition`, a random `coin` of 0 or 1, and one such `subject_coin` for each subject.
Assignment = Callable[[pd.DataFrame, Generator], pd.DataFrame]


def unrelated(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    return table.assign(x=rng.lognormal(0, 0.7, len(table)), is_changed=table["coin"])


def three_levels(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    levels = rng.choice(["a", "b", "c"], len(table), p=[0.6, 0.3, 0.1])
    return table.assign(x=levels, is_changed=table["coin"])


def opposite_slopes(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    """Let the change go with x in half of the people, and against it in the others."""
    return table.assign(x=table["coin"], is_changed=table["coin"] ^ table["subject_coin"])


def skewed_slopes(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    """Give a quarter of the people a slope of 1, and the others one of -1/3."""
    draws = table.groupby("subject")["coin"].transform(lambda _: rng.random())
    is_reversed = (draws > 1 / 4) & (rng.random(len(table)) < 2 / 3)
    return table.assign(x=table["coin"], is_changed=table["coin"] ^ is_reversed.astype(int))


def with_condition(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    is_changed = (table["condition"] == CONDITIONS[0]).astype(int)
    return table.assign(x=rng.normal(is_changed, 0.5), is_changed=is_changed)


def only_between(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    is_changed = table["subject_coin"]
    return table.assign(x=rng.normal(is_changed, 0.25), is_changed=is_changed)


def only_within(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    """Let x follow the change around a mean that says nothing about the subject."""
    deviations = table["coin"] - table.groupby("subject")["coin"].transform("mean")
    return table.assign(x=deviations + table["subject_coin"], is_changed=table["coin"])


def with_change(table: pd.DataFrame, rng: Generator) -> pd.DataFrame:
    return table.assign(x=table["coin"], is_changed=table["coin"])


@dataclass(frozen=True)
class Studies:
    """A trial that draws one study, and tells whether it has a finding at one of the `levels`.

    It has `subjects` of the pool's `people`, each with 1 to `days` recordings.
    """

    assign: Assignment
    case: Case = FLATTER
    levels: tuple[str, ...] = (WITHIN, BETWEEN)
    subjects: int = SUBJECTS
    people: int = 20
    days: int = 6

    def __call__(self, rng: Generator) -> dict[str, bool]:
        drawn = self.assign(self._draw(rng), rng).assign(group="", excluded=False)
        layout = _layout()
        pool = _pool(self.case, self.people, self.days)
        values, low_band, acquired = (drawn.merge(table) for table in pool)
        settings = VerdictSettings([], None, ONE_VARIANT.passband[0], pools=False)
        resampling = Resampling(int(rng.integers(2**31)), 1000, 0.95)
        table = predictor_effects_table(values, low_band, acquired, layout, settings, resampling)
        table = table[table["level"].isin(self.levels)]
        return {
            ANY_VERDICT: table["verdict"].isin(DIRECTIONAL).any(),
            BEFORE_DOUBTS: (table["p_corrected"] <= LEVEL).any(),
        }

    def _draw(self, rng: Generator) -> pd.DataFrame:
        rows = []
        for person in rng.choice(self.people, self.subjects, replace=False):
            coin = rng.integers(2)
            days = rng.permutation(self.days)[: rng.integers(self.days) + 1]
            rows += [(str(person), day, coin) for day in days]
        return pd.DataFrame(rows, columns=["subject", "recording", "subject_coin"]).assign(
            condition=rng.choice(CONDITIONS, len(rows)), coin=rng.integers(2, size=len(rows))
        )


@cache
def _layout() -> Layout:
    chosen = choose_measures(INIT_MEASURES, [], {}, {"seed": 1}, Findings())
    variants = ONE_VARIANT.variants
    plain = Layout(CONDITIONS, [*variants], [], {}, {}, 0.95, "qn", True, predictors=["x"])
    return with_measures(plain, {name: each.measure for name, each in chosen.items()}, [], variants)


@cache
def _pool(case: Case, people: int, days: int) -> list[pd.DataFrame]:
    """Return the values, those below 20 Hz, and the acquisition of each day in both versions."""
    usual, changed = (_recorded(each, people, days) for each in (cases.NOTHING, case))
    return [
        pd.concat([first.assign(is_changed=0), second.assign(is_changed=1)])
        for first, second in zip(usual, changed, strict=True)
    ]


@cache
def _recorded(case: Case, people: int, days: int) -> list[pd.DataFrame]:
    """Clean and measure each day on its own."""
    chosen = choose_measures(INIT_MEASURES, [], {}, {"seed": 1}, Findings())
    calls = [replace(each.call(name, "mean"), has_floor=False) for name, each in chosen.items()]
    measures = [(load_compute(Path(call.file)), call) for call in calls]
    reports, values = [], []
    with tempfile.TemporaryDirectory() as folder:
        for person, day in product(range(people), range(days)):
            path = Path(folder, f"{person}-{day}.edf")
            write_day(path, case, person, day, is_changed=True)
            source = Source(str(person), str(day), str(path), 0)
            measured = measure_subject([source], ONE_VARIANT, measures)
            reports += measured.reports
            values += [*measured.values, *recheck_recordings(measures, measured.segments, [], 1)]
    table = table_of(Value, values)
    table["recording"] = table["condition"].astype(int)
    columns = ["subject", "recording", "variant", "measure", "value"]
    acquired = acquisition_table(reports, [int(report.condition) for report in reports])
    return [
        *(where(table, analysis=name)[columns] for name in ("", LOW_BAND)),
        acquired.drop(columns="condition"),
    ]


NULLS = {
    "an unrelated, skewed number": Studies(unrelated),
    "an unrelated category with three levels": Studies(three_levels),
    "slopes of either sign": Studies(opposite_slopes),
    "skewed slopes": Studies(skewed_slopes),
    "a predictor that goes with the condition": Studies(with_condition),
    "within, for an effect only between people": Studies(only_between, levels=(WITHIN,)),
    "between, for an effect only within people": Studies(only_within, levels=(BETWEEN,)),
}
EFFECTS = {
    "a flatter spectrum, within people": Studies(only_within, levels=(WITHIN,)),
    "a flatter spectrum, between people": Studies(only_between, levels=(BETWEEN,)),
}
# Each of these cases needs recordings of its own, and so has a smaller pool.
WITH_X = Studies(with_change, people=SUBJECTS, days=4)
ARTEFACTS = {
    **dict.fromkeys([cases.MUSCLE, cases.WHITE_NOISE, cases.HIGHPASS], TOLERATED),
    cases.BLINKS: TOLERATED_WITH_BLINKS,
}


def scenarios() -> Iterator[Scenario]:
    test = "predictors"
    for name, studies in NULLS.items():
        yield null(test, name, studies, NULL_STUDIES, TOLERATED)
    for name, studies in EFFECTS.items():
        yield planted(test, name, studies, PLANTED_STUDIES)
    for case, target in ARTEFACTS.items():
        yield null(test, case.name, replace(WITH_X, case=case), ARTEFACT_STUDIES, target)
    yield planted(test, cases.SLOW.name, replace(WITH_X, case=cases.SLOW), PLANTED_STUDIES)
