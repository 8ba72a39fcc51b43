"""Calibrate the networks' verdicts, from EDF files to the measures, edges and components.

The people are the contrast's. Each recording's graphs are built once, for all studies to draw from.
"""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.core.npz import Arrays
from eeginfo.core.seeds import random_stream
from eeginfo.inference.comparison import INTERACTION
from eeginfo.inference.confounds.alterations import Request
from eeginfo.inference.confounds.requests import flagged_requests
from eeginfo.inference.confounds.unequal_treatment import Treatment
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.options import Resampling
from eeginfo.publishing.tsv import table_of, where
from eeginfo.recordings.prepare import prepare
from eeginfo.recordings.quality.confounds import confounds_table
from eeginfo.recordings.report import Cell, Report
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import Preparation, QualityChecks, Source, Variant
from eeginfo.recordings.tables import kept_table, tabulate_epochs
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import DIRECTIONAL, HIGHER, LEVEL
from eeginfo.studies.networks.doubts import Judge, Rechecked
from eeginfo.studies.networks.effects import NetworkEffects, network_effects
from eeginfo.studies.networks.families import is_rebuilt
from eeginfo.studies.networks.graphs import build_graph
from eeginfo.studies.networks.method_kinds import INDEX_LEVELS
from eeginfo.studies.networks.rechecks import altered
from eeginfo.studies.networks.settings import Symbolisation
from eeginfo.studies.networks.weights import (
    CASE,
    GRAPH_MEASURES,
    edge_dataset,
    edge_weights,
    graph_measures,
)
from eeginfo.validation.contrast import cases, changes, head
from eeginfo.validation.contrast.cases import Case
from eeginfo.validation.contrast.people import SFREQ
from eeginfo.validation.contrast.sessions import write_day
from eeginfo.validation.contrast.verdicts import (
    ANY_VERDICT,
    BEFORE_DOUBTS,
    CONDITIONS,
    GROUPS,
    SUBJECTS,
)

BAND, EDGES, METHODS = "alpha1", [8.0, 10.0], ("smi", "pli")
CHANNELS = ["F3", "Fz", "F4", "C3", "C4", "P3", "Pz", "P4", "O1", "O2"]
PREPARATION = Preparation(
    channels=CHANNELS,
    samples=None,
    passband=[None, None],
    resample=100,
    variants={"broadband": Variant()},
    quality_checks=QualityChecks(artefacts=True),
)
SYMBOLISATION = Symbolisation([2, 3, 4, 5], None, max_distortion=0.05, max_symbols=128)
PLANTED_EDGE = {"channel_a": "C3", "channel_b": "P4"}
FILTER_ORDER = 4


def lagged_rhythm(microvolts: float, *sites: str) -> changes.Change:
    """Return the change that adds a rhythm of about this SD, 24 ms later at each site."""
    band_pass = signal.butter(4, EDGES, "bandpass", fs=SFREQ, output="sos")

    def change(x: Floats, rng: Generator) -> Floats:
        rhythm = signal.sosfilt(band_pass, rng.standard_normal(len(x)))
        rhythm *= microvolts * rng.lognormal(0, 0.3) / rhythm.std()
        x = x.copy()
        for place, site in enumerate(sites):
            x[:, head.ELECTRODES.index(site)] += np.roll(rhythm, place * round(0.024 * SFREQ))
        return x

    return change


CZ = Case("Cz as reference", [changes.reference("Cz")])
EAR = Case("one ear as reference", [changes.reference("A2")])
SHORTER = Case("half the length", [lambda x, rng: x[: len(x) // 2]])
LAGGED, WEAK = (
    Case(f"a lagged rhythm of {size} µV", [lagged_rhythm(size, *PLANTED_EDGE.values())])
    for size in (12, 6)
)
TRAVELLING = Case("a lagged rhythm at four channels", [lagged_rhythm(12, "C3", "P4", "F4", "O1")])


@dataclass(frozen=True, eq=False)
class Recorded:
    """One person's segment on one day. It keeps each graph that a study asks for."""

    segment: Segment
    report: Report
    age: float
    graphs: dict[tuple[str, str, float], Arrays] = field(default_factory=dict)

    def graph(self, method: str, request: Request | None = None) -> Arrays:
        """Return the graph and its `measures`, as recorded or in the requested analysis."""
        key = (method, request.analysis, request.cutoff) if request else (method, "", 0)
        if key not in self.graphs:
            segment = altered(self.segment, request) if request else self.segment
            rng = random_stream(1, "neural gas", self.report.digest)
            graph = build_graph(segment, method, EDGES, FILTER_ORDER, SYMBOLISATION, rng)
            (measures,) = graph_measures({name: graph[name][None] for name in graph})
            self.graphs[key] = graph | {"measures": measures}
        return self.graphs[key]


# All cases and designs share the recordings without a change.
_pool: dict[tuple[str, float, int, int], Recorded] = {}


def _recorded(case: Case, person: int, day: int, is_changed: bool) -> Recorded:
    key = case.name if is_changed else "", case.years, person, day
    if key not in _pool:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "rest.edf"
            age = write_day(path, case, person, day, is_changed)
            (segment,), report = prepare(Source(str(person), "", str(path), 0), PREPARATION)
        _pool[key] = Recorded(segment, report, age)
    return _pool[key]


@dataclass(frozen=True)
class Studies:
    """A trial that draws one study from a pool of `people`, and tells what it finds.

    The first group has the case, in the conditions `changed_in`. Chance decides who is in it, and
    which of a person's two days is the first condition.
    """

    conditions: Sequence[str]
    groups: Sequence[str]
    people: int
    case: Case = cases.NOTHING
    changed_in: Sequence[str] = (CONDITIONS[0],)
    methods: Sequence[str] = METHODS

    def __call__(self, rng: Generator) -> dict[str, bool]:
        design, recorded = self._draw(rng)
        graphs = {
            (method, BAND): _stacked([recorded[cell].graph(method) for cell in design.cells])
            for method in self.methods
        }
        features = [(*case, measure) for case in graphs for measure in GRAPH_MEASURES]
        measures = Dataset(
            design,
            pd.MultiIndex.from_tuples(features, names=[*CASE, "measure"]),
            np.hstack([arrays["measures"] for arrays in graphs.values()]),
        )
        datasets = edge_dataset(design, graphs), measures
        resampling = Resampling(int(rng.integers(2**31)), 999, 0.95)
        effects = network_effects(*datasets, resampling)
        # The doubts take most of the time, and cannot give a verdict to what is not significant.
        is_significant = any((t["p_corrected"] <= LEVEL).any() for t in vars(effects).values())
        if is_significant:
            judge = self._judge(design, recorded, graphs)
            effects = network_effects(*datasets, resampling, criteria_of=judge.criteria)
        return self._outcomes(effects) | {BEFORE_DOUBTS: is_significant}

    def _draw(self, rng: Generator) -> tuple[Design, dict[Cell, Recorded]]:
        groups = self.groups or [""]
        people = rng.choice(self.people, SUBJECTS * len(groups), replace=False).tolist()
        rows, recorded = [], {}
        for person, group in zip(people, np.repeat(groups, SUBJECTS).tolist(), strict=True):
            days = rng.permutation(len(self.conditions)).tolist()
            for condition, day in zip(self.conditions, days, strict=True):
                is_changed = group == groups[0] and condition in self.changed_in
                is_changed &= self.case is not cases.NOTHING
                cell = str(person), condition
                recorded[cell] = _recorded(self.case, person, day, is_changed)
                rows.append((*cell, group, recorded[cell].age))
        table = pd.DataFrame(rows, columns=["subject", "condition", "group", "age"])
        covariates = ["age"] if self.case.years else []
        return Design(table, [*self.conditions], [*self.groups], covariates), recorded

    def _outcomes(self, effects: NetworkEffects) -> dict[str, bool]:
        tables = {"measures": effects.verdicts, "edges": effects.edges}
        tables["components"] = effects.components
        found = {name: table["verdict"].isin(DIRECTIONAL).any() for name, table in tables.items()}
        found[ANY_VERDICT] = any(found.values())
        if self.case.changes in (LAGGED.changes, WEAK.changes):
            rows = where(effects.edges, **PLANTED_EDGE)
            if self.groups and len(self.conditions) > 1:
                rows = where(rows, kind=INTERACTION)
            for row in rows.itertuples():
                found[f"that edge in {row.method}"] = row.verdict == HIGHER
        return found

    def _judge(
        self, design: Design, recorded: dict[Cell, Recorded], graphs: dict[tuple[str, str], Arrays]
    ) -> Judge:
        reports = [
            replace(each.report, subject=subject, condition=condition)
            for (subject, condition), each in recorded.items()
        ]
        confounds = confounds_table(reports)
        rechecked = []
        for request in flagged_requests(confounds, design, INDEX_LEVELS):
            for method in filter(is_rebuilt, self.methods):
                graph = recorded[request.cell].graph(method, request)
                values = edge_weights(graph["full"][None])[0], graph["measures"]
                rechecked.append(Rechecked(request.name, (method, BAND), request.cell, *values))
        epochs = tabulate_epochs(table_of(Report, reports))
        treatment = Treatment(design, kept_table(reports), epochs, pd.DataFrame())
        return Judge(treatment, confounds, graphs, {BAND: EDGES}, rechecked)


def _stacked(graphs: Sequence[Arrays]) -> Arrays:
    """Return the arrays of a study's graphs.npz."""
    stacked = {name: np.array([graph[name] for graph in graphs]) for name in graphs[0]}
    return stacked | {"channels": np.array(CHANNELS)}


def older(case: Case) -> Case:
    """Return the case in a group that is also 15 years older, with age as a covariate."""
    return replace(case, name=f"{case.name}, and older", years=15)


IN_GROUPS = Studies(CONDITIONS[:1], GROUPS, people=40)
# These need each person on two days, and symbolic MI would take most of their time.
IN_PAIRS = Studies(CONDITIONS, [], people=20, methods=["pli"])
TWO_BY_TWO = replace(IN_PAIRS, groups=GROUPS, people=2 * SUBJECTS)


def scenarios() -> Iterator[Scenario]:
    def nulls(design: str, studies: Studies, count: int, *chosen: Case) -> Iterator[Scenario]:
        for case in chosen:
            trial = replace(studies, case=case)
            yield null(f"networks, {design}", case.name, trial, count, TOLERATED)

    def effects(design: str, studies: Studies, count: int, *chosen: Case) -> Iterator[Scenario]:
        for case in chosen:
            yield planted(f"networks, {design}", case.name, replace(studies, case=case), count)

    yield from nulls("groups", IN_GROUPS, 200, cases.NOTHING, CZ, EAR)
    yield from nulls("groups", IN_GROUPS, 50, SHORTER, cases.WHITE_NOISE)
    yield from effects("groups", IN_GROUPS, 100, LAGGED)
    yield from effects("groups", IN_GROUPS, 50, WEAK, TRAVELLING)
    yield from nulls("paired", IN_PAIRS, 400, cases.NOTHING)
    yield from nulls("paired", IN_PAIRS, 100, CZ, EAR)
    yield from effects("paired", IN_PAIRS, 50, LAGGED)
    yield from nulls("given age", IN_GROUPS, 100, older(cases.NOTHING), older(CZ))
    yield from effects("given age", IN_GROUPS, 50, older(LAGGED))
    yield from nulls("2 x 2", TWO_BY_TWO, 100, cases.NOTHING)
    yield from nulls("2 x 2", replace(TWO_BY_TWO, changed_in=CONDITIONS), 50, CZ)
    yield from effects("2 x 2", TWO_BY_TWO, 50, LAGGED)
