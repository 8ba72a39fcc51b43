"""Calibrate the whole path from raw signals to verdicts, with the settings that `init` writes.

Each simulated person is recorded in two versions: as a patient and as a control, or with the change
in the first or in the second of two sessions. A study draws different people, each in one version.
So every case that leaves the brain unchanged is an exact null.
"""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd
from numpy.random import Generator

from eeginfo.core.findings import Findings
from eeginfo.core.seeds import random_stream
from eeginfo.inference.options import Resampling
from eeginfo.measuring.selection import ChosenMeasure, choose_measures
from eeginfo.recordings.cleaning_settings import CleaningSettings
from eeginfo.recordings.source import ALL_WINDOWS, Preparation, QualityChecks, Source, Variant
from eeginfo.recordings.writing import write_edf
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import DIRECTIONAL
from eeginfo.studies.contrast.layout import Layout, with_measures
from eeginfo.studies.contrast.simulation import CHANNELS
from eeginfo.validation.contrast import people
from eeginfo.validation.contrast.people import Change, Person
from eeginfo.validation.contrast.pool import SCREENED, Pool, make_pool

SUBJECTS, STUDIES = 20, 200
GROUPS, CONDITIONS = ["patient", "control"], ["changed", "usual"]
INIT_MEASURES = (*SCREENED, "alpha_power")
MAP_MEASURES = ("spectral", "lz_channels", "permutation_entropy", "higuchi", "phi_r")
PREPARATION = Preparation(
    channels=None,
    samples=None,
    seconds=5,
    max_windows=ALL_WINDOWS,
    passband=[1, 40],
    resample=90,
    variants={"alpha_present": Variant(), "alpha_removed": Variant(stopband=[8, 13])},
    cleaning=CleaningSettings(),
    quality_checks=QualityChecks(rank=True, epochs=True),
)


@dataclass(frozen=True)
class Case:
    """What differs in the patients, or in the first condition.

    `changes` are applied to their signals, and `years` are added to their age. With `drops`, bad
    channels are dropped and not interpolated.
    """

    name: str
    changes: Sequence[Change] = ()
    years: float = 0
    drops: bool = False


NOTHING = Case("nothing differs")
SLOW = Case("slow waves", [people.slow_waves])
NULLS = [
    NOTHING,
    Case("70 Hz amplifier", [people.amplifier(70)]),
    Case("35 Hz amplifier", [people.amplifier(35)]),
    Case("2 µV of white noise", [people.white_noise(2)]),
    Case("6 µV of white noise", [people.white_noise(6)]),
    Case("tonic muscle", [people.muscle]),
    Case("an electrode dropped", [people.lost_electrode], drops=True),
    Case("a declared covariate", years=15),
]
PLANTED = [SLOW, Case("slow waves and muscle", [people.slow_waves, people.muscle])]


@dataclass(frozen=True)
class Studies:
    """A trial that draws one study from a case's pool, and tells whether it has any finding.

    With two conditions, the case applies to the first condition, and groups are assigned at random.
    """

    case: Case
    conditions: Sequence[str]
    groups: Sequence[str]
    measures: Sequence[str] = INIT_MEASURES
    people: int = 60

    def __call__(self, rng: Generator) -> dict[str, bool]:
        pool, everyone = self._recorded
        sides = len(self.groups) or 1
        drawn = rng.permutation(self.people)[: sides * SUBJECTS]
        group_indices = [number * sides // len(drawn) for number in range(len(drawn))]
        versions = rng.integers(2, size=len(drawn)) if self._is_paired else group_indices
        names = [f"{person}-{version}" for person, version in zip(drawn, versions, strict=True)]
        groups = [self.groups[place] if self.groups else "" for place in group_indices]
        design = pd.DataFrame({"subject": names, "group": groups}).merge(everyone)
        resampling = Resampling(int(rng.integers(2**31)), 1000, 0.95)
        measures, channels = pool.verdicts(design, self._layout, resampling)
        tables = {"any verdict": measures}
        if len(channels):
            tables["any mark"] = channels
        return {
            name: bool(table["verdict"].isin(DIRECTIONAL).any()) for name, table in tables.items()
        }

    @property
    def _is_paired(self) -> bool:
        return len(self.conditions) > 1

    @cached_property
    def _chosen(self) -> dict[str, ChosenMeasure]:
        return choose_measures(self.measures, [], {}, {"seed": 1}, Findings())

    @cached_property
    def _layout(self) -> Layout:
        plain = Layout([*self.conditions], [*PREPARATION.variants], [], {}, {}, 0.95, "qn", True)
        plain = replace(plain, groups=[*self.groups], covariates=["age"] if self.case.years else [])
        return with_measures(
            plain, {name: chosen.measure for name, chosen in self._chosen.items()}, [], {}
        )

    @cached_property
    def _recorded(self) -> tuple[Pool, pd.DataFrame]:
        """The pool, and the age of each subject and condition. A name ends in its version."""
        with tempfile.TemporaryDirectory() as folder:
            ages = dict(self._write(Path(folder)))
            groups = {} if self._is_paired else {s.subject: s.subject[-1] for s in ages}
            steps = CleaningSettings(bad_channels="drop" if self.case.drops else True)
            preparation = replace(PREPARATION, cleaning=steps)
            calls = [chosen.call(name, "mean") for name, chosen in self._chosen.items()]
            pool = make_pool(list(ages), preparation, calls, groups)
        rows = [(source.subject, source.condition, age) for source, age in ages.items()]
        return pool, pd.DataFrame(rows, columns=["subject", "condition", "age"])

    def _write(self, folder: Path) -> Iterator[tuple[Source, float]]:
        """Write both versions of each person as EDF files, and yield each file with its age."""
        for number in range(self.people):
            person = Person.draw(random_stream(1, "person", str(number)))
            for version in range(2):
                for place, condition in enumerate(self.conditions):
                    session = (version + place) % len(self.conditions)
                    is_changed = (place if self._is_paired else version) == 0
                    rng = random_stream(1, "session", str(number), str(session))
                    today = person.on_another_day(rng)
                    if self.case.years:
                        today = today.aged(rng.normal(40 + is_changed * self.case.years, 10))
                    x = today.record(rng)
                    if is_changed:
                        for change in self.case.changes:
                            x = change(x, rng)
                    path = folder / f"{number}-{version}-{place}.edf"
                    write_edf(path, x, people.SFREQ, CHANNELS)
                    yield Source(f"{number}-{version}", condition, str(path), 0), today.age


def group_scenarios() -> Iterator[Scenario]:
    yield from _scenarios("groups", CONDITIONS[:1], GROUPS, people=60)
    two_by_two = Studies(NOTHING, CONDITIONS, GROUPS)
    yield null("verdicts, 2 x 2", "shuffled labels", two_by_two, 2 * STUDIES, TOLERATED)
    yield planted(
        "verdicts, 2 x 2", SLOW.name, replace(two_by_two, case=SLOW, people=40), STUDIES // 4
    )


def paired_scenarios() -> Iterator[Scenario]:
    yield from _scenarios("paired", CONDITIONS, [], people=30)
    maps = Studies(NOTHING, CONDITIONS[:1], GROUPS, MAP_MEASURES)
    yield null("verdicts, 14 maps", "shuffled labels", maps, 2 * STUDIES, TOLERATED)
    for case in NULLS[4:6]:
        yield null("verdicts, 14 maps", case.name, replace(maps, case=case), STUDIES, TOLERATED)
    yield planted("verdicts, 14 maps", SLOW.name, replace(maps, case=SLOW), STUDIES // 4)


def _scenarios(
    design: str, conditions: Sequence[str], groups: Sequence[str], people: int
) -> Iterator[Scenario]:
    test = f"verdicts, {design}"
    for case in NULLS:
        yield null(
            test, case.name, Studies(case, conditions, groups, people=people), STUDIES, TOLERATED
        )
    for case in PLANTED:
        yield planted(test, case.name, Studies(case, conditions, groups, people=people), STUDIES)


SCENARIOS = {"groups": group_scenarios, "pairs": paired_scenarios}
