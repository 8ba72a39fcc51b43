"""Calibrate the whole path from raw signals to verdicts, with the settings that `init` writes.

A study draws different people from a pool, each in one of their two versions. So every case that
leaves the brain unchanged is an exact null.
"""

import math
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from pathlib import Path

import pandas as pd
from numpy.random import Generator

from eeginfo.core.findings import Findings
from eeginfo.inference.options import Resampling
from eeginfo.measuring.selection import ChosenMeasure, choose_measures
from eeginfo.recordings.cleaning_settings import DROP, CleaningSettings
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Variant
from eeginfo.recordings.trials import Trials
from eeginfo.stats.calibration import TOLERATED, Rate, Scenario, null, planted, simulate_all
from eeginfo.stats.verdicts import DIRECTIONAL, LEVEL
from eeginfo.studies.contrast.layout import Layout, with_measures
from eeginfo.validation.contrast import cases
from eeginfo.validation.contrast.cases import Case
from eeginfo.validation.contrast.pool import SCREENED, Pool, Study, make_pool
from eeginfo.validation.contrast.sessions import (
    EVENTS,
    Session,
    subject_name,
    write_rest,
    write_trials,
)

SUBJECTS = 16
NULL_STUDIES, PLANTED_STUDIES = 200, 100
# The highest acceptable rate of false verdicts from blinks, which no step removes completely.
TOLERATED_WITH_BLINKS = 2 * LEVEL
GROUPS, CONDITIONS = ["patient", "control"], ["changed", "usual"]
ANY_VERDICT, BEFORE_DOUBTS, ANY_MARK = "any verdict", "before doubts", "any mark"

INIT_MEASURES = (*SCREENED, "alpha_power")
OTHER_MEASURES = (
    *("coherence", "dwpli", "permutation_entropy", "spectral_entropy"),
    *("delta_power", "theta_power", "beta_power", "peak_frequency"),
)
MAP_MEASURES = ("spectral", "lz_channels", "permutation_entropy", "higuchi", "phi_r")
TRIAL_MEASURES = ("evoked_amplitude", "pci_st", "lz1")
PREPARATION = Preparation(
    channels=None,
    core_channels=["Fz", "Cz", "Pz", "O1", "F3", "F4", "C3", "C4", "P3", "P4"],
    samples=None,
    seconds=5,
    max_windows=ALL_WINDOWS,
    passband=[1, 40],
    resample=90,
    variants={"alpha_present": Variant(), "alpha_removed": Variant(stopband=[8, 13])},
    cleaning=CleaningSettings(),
    quality_checks=QualityChecks(rank=True, artefacts=True, epochs=True),
)
ONE_VARIANT = replace(PREPARATION, variants={"alpha_present": Variant()})
# `init` leaves it to the user to narrow the response window to the component.
TRIAL_PREPARATION = replace(
    ONE_VARIANT,
    trials=Trials(span=[-0.25, 0.75], baseline=[-0.25, 0], response=[0.3, 0.6]),
    core_channels=None,
    seconds=None,
    min_windows=5,
    passband=[0.3, 40],
    resample=None,
)


@dataclass(frozen=True)
class Studies:
    """A trial that draws one study from a case's pool, and tells what it finds.

    With two conditions, the case applies to the first condition, and groups are assigned at random.

    Attributes:
        people: The size of the pool.
        subjects: How many of them each side of a study has.
        measures: Named lists of measures. Each list is analysed as a study of its own.
        maps: The marks on the channels' maps are counted too.
    """

    case: Case
    conditions: Sequence[str]
    groups: Sequence[str]
    people: int
    subjects: int = SUBJECTS
    measures: Mapping[str, Sequence[str]] = field(
        default_factory=lambda: {"init's measures": INIT_MEASURES}
    )
    preparation: Preparation = PREPARATION
    maps: bool = False

    def __call__(self, rng: Generator) -> dict[str, bool]:
        pool, ages = self._recorded
        study = pool.study(self._draw_design(rng).merge(ages), self._design_layout)
        resampling = Resampling(int(rng.integers(2**31)), 1000, 0.95)
        return {
            f"{name}, {outcome}": is_met
            for name, layout in self._layouts.items()
            for outcome, is_met in self._outcomes(study, layout, resampling).items()
        }

    def _outcomes(self, study: Study, layout: Layout, resampling: Resampling) -> dict[str, bool]:
        found: set[str] = set()
        if is_significant := study.is_significant(layout, resampling):
            table = study.verdicts(layout, resampling)
            found = set(table.loc[table["verdict"].isin(DIRECTIONAL), "measure"])
        outcomes = {ANY_VERDICT: bool(found), BEFORE_DOUBTS: is_significant}
        if self.case.finds in layout.measures:
            outcomes[self.case.finds] = self.case.finds in found
        if self.maps:
            outcomes[ANY_MARK] = study.marks(layout, resampling)["verdict"].isin(DIRECTIONAL).any()
        return outcomes

    def _draw_design(self, rng: Generator) -> pd.DataFrame:
        groups = self.groups or [""]
        places = [place for place in range(len(groups)) for _ in range(self.subjects)]
        drawn = rng.choice(self.people, len(places), replace=False).tolist()
        versions = rng.integers(2, size=len(places)).tolist() if self._is_paired else places
        names = list(map(subject_name, drawn, versions))
        return pd.DataFrame({"subject": names, "group": [groups[place] for place in places]})

    @property
    def _is_paired(self) -> bool:
        return len(self.conditions) > 1

    @cached_property
    def _chosen(self) -> dict[str, dict[str, ChosenMeasure]]:
        return {
            name: choose_measures(measures, [], {}, {"seed": 1}, Findings())
            for name, measures in self.measures.items()
        }

    @cached_property
    def _design_layout(self) -> Layout:
        plain = Layout(
            [*self.conditions], [*self.preparation.variants], [], {}, {}, 0.95, "qn", True
        )
        return replace(plain, groups=[*self.groups], covariates=["age"] if self.case.years else [])

    @cached_property
    def _layouts(self) -> dict[str, Layout]:
        plain, variants = self._design_layout, self.preparation.variants
        return {
            name: with_measures(plain, {key: chosen[key].measure for key in chosen}, [], variants)
            for name, chosen in self._chosen.items()
        }

    @cached_property
    def _recorded(self) -> tuple[Pool, pd.DataFrame]:
        """The pool, and the age of each subject and condition."""
        steps = CleaningSettings(bad_channels=DROP if self.case.drops else True)
        calls = [
            measure.call(name, "mean")
            for chosen in self._chosen.values()
            for name, measure in chosen.items()
        ]
        subjects = list(product(range(self.people), range(2)))
        groups = {}
        if not self._is_paired:
            groups = {subject_name(number, v): self.groups[v] for number, v in subjects}
        with tempfile.TemporaryDirectory() as folder:
            sessions = [each for s in subjects for each in self._write(Path(folder), *s)]
            sources = [session.source for session in sessions]
            pool = make_pool(sources, replace(self.preparation, cleaning=steps), calls, groups)
        rows = [(each.source.subject, each.source.condition, each.age) for each in sessions]
        return pool, pd.DataFrame(rows, columns=["subject", "condition", "age"])

    def _write(self, folder: Path, number: int, version: int) -> Iterator[Session]:
        if self.preparation.trials:
            return write_trials(folder, self.case, number, version)
        return write_rest(folder, self.case, self.conditions, number, version)


BOTH_LISTS = {"init's measures": INIT_MEASURES, "eight others": OTHER_MEASURES}
IN_GROUPS = Studies(cases.NOTHING, CONDITIONS[:1], GROUPS, people=40, measures=BOTH_LISTS)
IN_PAIRS = Studies(cases.NOTHING, CONDITIONS, [], people=20, measures=BOTH_LISTS)
IN_TRIALS = replace(
    IN_PAIRS,
    conditions=EVENTS,
    measures={"init's measures": TRIAL_MEASURES},
    preparation=TRIAL_PREPARATION,
)


def group_scenarios() -> Iterator[Scenario]:
    yield from _nulls("groups", IN_GROUPS, cases.NULLS)
    yield from _nulls("groups", IN_GROUPS, [cases.SKULL], target=math.nan)
    yield from _planted("groups", IN_GROUPS, cases.EFFECTS)


def paired_scenarios() -> Iterator[Scenario]:
    yield from _nulls("paired", IN_PAIRS, cases.NULLS + cases.PAIRED_NULLS)
    yield from _nulls("paired", IN_PAIRS, [cases.BLINKS.without_fp], TOLERATED_WITH_BLINKS)
    yield from _planted("paired", IN_PAIRS, cases.EFFECTS)


def trial_scenarios() -> Iterator[Scenario]:
    blinks = cases.LOCKED_BLINKS
    yield from _nulls("trials", IN_TRIALS, [cases.NOTHING])
    yield from _nulls("trials", IN_TRIALS, [blinks, blinks.without_fp], TOLERATED_WITH_BLINKS)
    for response in cases.RESPONSES:
        yield from _planted("trials", IN_TRIALS, [response, response.without_fp])


def other_scenarios() -> Iterator[Scenario]:
    # A faster alpha would reach into the beta band, and so change a second row.
    nine_rows = {"nine measures": ("lz1", "c_n", *(m for m in OTHER_MEASURES if m != "beta_power"))}
    few = replace(IN_PAIRS, subjects=7, measures=nine_rows, preparation=ONE_VARIANT)
    yield from _nulls("7 pairs", few, [cases.NOTHING])
    yield from _planted("7 pairs", few, [cases.FASTER_ALPHA])
    two_by_two = Studies(cases.NOTHING, CONDITIONS, GROUPS, people=2 * SUBJECTS)
    yield from _nulls("2 x 2", two_by_two, [cases.NOTHING])
    yield from _planted("2 x 2", two_by_two, [cases.SLOW])
    maps = replace(IN_GROUPS, measures={"14 maps": MAP_MEASURES}, maps=True)
    yield from _nulls("groups", maps, [cases.NOTHING, cases.WHITE_NOISE, cases.MUSCLE])
    yield from _planted("groups", maps, [cases.SLOW])


def _nulls(
    design: str, studies: Studies, chosen: Sequence[Case], target: float = TOLERATED
) -> Iterator[Scenario]:
    for case in chosen:
        trial = replace(studies, case=case)
        yield null(f"verdicts, {design}", case.name, trial, NULL_STUDIES, target)


def _planted(design: str, studies: Studies, chosen: Sequence[Case]) -> Iterator[Scenario]:
    for case in chosen:
        trial = replace(studies, case=case)
        yield planted(f"verdicts, {design}", case.name, trial, PLANTED_STUDIES)


SCENARIOS = {
    "groups": group_scenarios,
    "pairs": paired_scenarios,
    "trials": trial_scenarios,
    "others": other_scenarios,
}


def simulate_verdicts(scenarios: Iterable[Scenario], seed: int) -> Iterator[Rate]:
    """Yield the scenarios' rates. That before doubts sizes the threat, and has no target."""
    for rate in simulate_all(scenarios, seed):
        yield replace(rate, target=math.nan) if rate.test.endswith(BEFORE_DOUBTS) else rate
