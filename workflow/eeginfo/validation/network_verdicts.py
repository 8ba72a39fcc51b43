"""Calibrate the networks' verdicts, from EDF files to the measures, edges and components.

The people are the contrast's. Each recording's graphs are built once, for all studies to draw from.
"""

import math
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.core.npz import Arrays
from eeginfo.core.seeds import random_stream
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
from eeginfo.recordings.source import Preparation, QualityChecks, Variant
from eeginfo.recordings.tables import kept_table, tabulate_epochs
from eeginfo.stats.calibration import TOLERATED, Scenario, null, planted
from eeginfo.stats.verdicts import DIRECTIONAL, HIGHER, LEVEL
from eeginfo.studies.networks.doubts import Judge, Rechecked
from eeginfo.studies.networks.effects import NetworkEffects, network_effects
from eeginfo.studies.networks.families import is_rebuilt
from eeginfo.studies.networks.graphs import pli_graph, symbolic_graph
from eeginfo.studies.networks.rechecks import altered
from eeginfo.studies.networks.settings import Symbolisation
from eeginfo.studies.networks.topology import orthogonal_trees, spanning_tree
from eeginfo.studies.networks.weights import CASE, GRAPH_MEASURES, edge_dataset, graph_measures
from eeginfo.validation.contrast import cases, changes, head
from eeginfo.validation.contrast.cases import Case
from eeginfo.validation.contrast.people import SFREQ
from eeginfo.validation.contrast.sessions import draw_subjects, write_rest
from eeginfo.validation.contrast.verdicts import (
    ANY_VERDICT,
    BEFORE_DOUBTS,
    CONDITIONS,
    GROUPS,
    NULL_STUDIES,
    PLANTED_STUDIES,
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
FEW_STUDIES = 50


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


OTHER_REFERENCE = Case("Cz as reference", [changes.reference("Cz")])
SHORTER = Case("half the length", [lambda x, rng: x[: len(x) // 2]])
LAGGED, WEAK = (
    Case(f"a lagged rhythm of {size} µV", [lagged_rhythm(size, *PLANTED_EDGE.values())])
    for size in (12, 6)
)
TRAVELLING = Case("a lagged rhythm at four channels", [lagged_rhythm(12, "C3", "P4", "F4", "O1")])
# Each case with its number of studies.
NULLS = [
    (cases.NOTHING, NULL_STUDIES),
    (OTHER_REFERENCE, NULL_STUDIES),
    (Case("one ear as reference", [changes.reference("A2")]), NULL_STUDIES),
    (SHORTER, FEW_STUDIES),
]
EFFECTS = [(LAGGED, PLANTED_STUDIES), (WEAK, FEW_STUDIES), (TRAVELLING, FEW_STUDIES)]

# The graphs of each method and signal. Most of one case's recordings are also those of the next.
_graphs: dict[tuple[str, str], Arrays] = {}


@dataclass(frozen=True)
class Studies:
    """A trial that draws one study from a case's pool, and tells what it finds.

    `people` is the size of the pool, of whom each side has `subjects`.
    """

    case: Case
    conditions: Sequence[str]
    groups: Sequence[str]
    people: int
    subjects: int = SUBJECTS
    methods: Sequence[str] = METHODS

    def __call__(self, rng: Generator) -> dict[str, bool]:
        paired = len(self.conditions) > 1
        drawn = draw_subjects(rng, self.people, self.subjects, self.groups, paired)
        table = drawn.merge(pd.DataFrame({"condition": self.conditions}), how="cross")
        design = Design(table, [*self.conditions], [*self.groups])
        graphs = {(method, BAND): self._stacked(design, method) for method in self.methods}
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
            judge = self._judge(design, graphs)
            effects = network_effects(*datasets, resampling, criteria_of=judge.criteria)
        return self._outcomes(effects) | {BEFORE_DOUBTS: is_significant}

    def _outcomes(self, effects: NetworkEffects) -> dict[str, bool]:
        tables = {"measures": effects.verdicts, "edges": effects.edges}
        tables["components"] = effects.components
        found = {name: table["verdict"].isin(DIRECTIONAL).any() for name, table in tables.items()}
        found[ANY_VERDICT] = any(found.values())
        if self.case in (LAGGED, WEAK):
            for row in where(effects.edges, **PLANTED_EDGE).itertuples():
                found[f"that edge in {row.method}"] = row.verdict == HIGHER
        return found

    def _stacked(self, design: Design, method: str) -> Arrays:
        """Return the arrays of a study's graphs.npz, and its `measures`."""
        graphs = []
        for cell in design.cells:
            segment, report = self._recorded[cell]
            if (method, report.digest) not in _graphs:
                graph = _graph(segment, method, report.digest)
                (measures,) = graph_measures({name: graph[name][None] for name in graph})
                _graphs[method, report.digest] = {**graph, "measures": measures}
            graphs.append(_graphs[method, report.digest])
        stacked = {name: np.array([graph[name] for graph in graphs]) for name in graphs[0]}
        return stacked | {"channels": np.array(CHANNELS)}

    def _judge(self, design: Design, graphs: dict[tuple[str, str], Arrays]) -> Judge:
        recordings, epochs, confounds = (
            table[table["subject"].isin(design.subjects)] for table in self._tables
        )
        rechecked = [
            self._rebuilt(request, method)
            for request in flagged_requests(confounds, design)
            for method in filter(is_rebuilt, self.methods)
        ]
        treatment = Treatment(design, recordings, epochs, pd.DataFrame())
        return Judge(treatment, confounds, graphs, {BAND: EDGES}, rechecked)

    def _rebuilt(self, request: Request, method: str) -> Rechecked:
        if (request, method) not in self._rechecked:
            graph = _graph(altered(self._recorded[request.cell][0], request), method, "")
            rechecked = Rechecked.of(request.name, (method, BAND), request.cell, graph)
            self._rechecked[request, method] = rechecked
        return self._rechecked[request, method]

    @cached_property
    def _rechecked(self) -> dict[tuple[Request, str], Rechecked]:
        return {}

    @cached_property
    def _tables(self) -> list[pd.DataFrame]:
        """The pool's recordings, epochs and confounds."""
        reports = [report for _, report in self._recorded.values()]
        epochs = tabulate_epochs(table_of(Report, reports))
        return [kept_table(reports), epochs, confounds_table(reports)]

    @cached_property
    def _recorded(self) -> dict[Cell, tuple[Segment, Report]]:
        recorded = {}
        with tempfile.TemporaryDirectory() as folder:
            for subject in product(range(self.people), range(2)):
                for session in write_rest(Path(folder), self.case, self.conditions, *subject):
                    (segment,), report = prepare(session.source, PREPARATION)
                    recorded[report.cell] = segment, report
        return recorded


def _graph(segment: Segment, method: str, name: str) -> Arrays:
    arguments = segment.x, segment.sfreq, EDGES, 4
    if method == "pli":
        graph = {"full": pli_graph(*arguments)}
    else:
        graph = symbolic_graph(
            *arguments, SYMBOLISATION, random_stream(1, "neural gas", name, BAND)
        )
    return graph | {"omst": orthogonal_trees(graph["full"])[0], "mst": spanning_tree(graph["full"])}


IN_GROUPS = Studies(cases.NOTHING, CONDITIONS[:1], GROUPS, people=40)
IN_PAIRS = Studies(cases.NOTHING, CONDITIONS, [], people=20)


def scenarios() -> Iterator[Scenario]:
    for design, studies in {"groups": IN_GROUPS, "paired": IN_PAIRS}.items():
        test = f"networks, {design}"
        for case, count in NULLS:
            yield null(test, case.name, replace(studies, case=case), count, TOLERATED)
        # The networks have no recheck with equal noise, so they promise nothing here.
        noisy = replace(studies, case=cases.WHITE_NOISE)
        yield null(test, noisy.case.name, noisy, FEW_STUDIES, math.nan)
        for case, count in EFFECTS:
            yield planted(test, case.name, replace(studies, case=case), count)
