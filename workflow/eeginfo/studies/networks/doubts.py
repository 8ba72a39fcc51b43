"""The networks' criteria for a verdict: the contrast's confounds, and those of graphs alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.npz import Arrays
from eeginfo.inference.comparison import INTERACTION, KEY, Comparison
from eeginfo.inference.confounds.flagged_rechecks import flagged_rechecks
from eeginfo.inference.confounds.flags import IndexTest, flags_by_comparison
from eeginfo.inference.confounds.indices import scoped
from eeginfo.inference.confounds.recording_doubts import recording_doubts
from eeginfo.inference.confounds.unequal_treatment import Treatment
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import CELL, Design
from eeginfo.inference.doubts import Doubt, DoubtKind, comparison_side
from eeginfo.inference.unadjusted import conventional_test
from eeginfo.inference.verdicts import Criteria
from eeginfo.recordings.report import Cell
from eeginfo.stats.verdicts import LEVEL
from eeginfo.studies.networks.families import is_rebuilt
from eeginfo.studies.networks.method_kinds import INDEX_LEVELS, MethodKinds, bears_on
from eeginfo.studies.networks.paper_doubts import POWER
from eeginfo.studies.networks.weights import CASE, Case, edge_weights, graph_measures

# The weight that chance gives an edge falls with the root of the length, so this moves it by 1%.
UNEVEN_LENGTHS = 1.02
# What the higher side has, for each array of a symbolic graph.
EMBEDDING = {"dimension": "more dimensions", "delay": "a longer delay", "k": "more symbols"}


@dataclass(frozen=True, eq=False)
class Rechecked:
    """The weights and the `GRAPH_MEASURES` of one cell's graph, in one analysis."""

    analysis: str
    case: Case
    cell: Cell
    weights: Floats
    measures: Floats

    @classmethod
    def of(cls, analysis: str, case: Case, cell: Cell, graph: Arrays) -> "Rechecked":
        stacked = {name: array[None] for name, array in graph.items()}
        weights, measures = edge_weights(stacked["full"]), graph_measures(stacked)
        return cls(analysis, case, cell, weights[0], measures[0])


@dataclass(frozen=True, eq=False)
class Judge:
    """All that the networks' verdicts depend on, apart from the weights.

    `confounds` is confounds.tsv. `graphs` maps each case to the arrays of its graphs.npz, and
    `bands` each band to its edges in Hz.
    """

    treatment: Treatment
    confounds: pd.DataFrame
    graphs: Mapping[Case, Arrays]
    bands: Mapping[str, Sequence[float]]
    rechecked: Sequence[Rechecked] = ()

    def criteria(self, dataset: Dataset) -> Criteria:
        """Return the criteria for the `edge_dataset` or the `measure_dataset` of the graphs.

        A flagged index calls for its recheck. Where the graphs are not rebuilt, it is a doubt.
        """
        cases = list(zip(*map(dataset.features.get_level_values, CASE), strict=True))
        rebuilt = MethodKinds([method for method, _ in self.graphs if is_rebuilt(method)])
        altered = self._altered(dataset)
        missing = replace(dataset, values=np.broadcast_to(np.nan, dataset.values.shape))
        rechecks, confounds = {}, {}
        for comparison, tests in self._flagged.items():
            analyses = {
                name: altered.get(scoped(name, comparison.title), altered.get(name, missing))
                for test in tests
                for name in test.analyses
            }
            rechecks[comparison] = list(
                flagged_rechecks(tests, self.confounds, dataset, analyses, rebuilt, "method")
            )
            by_case = {
                case: self._doubts(comparison, case, with_flags=not is_rebuilt(case[0]))
                for case in self.graphs
            }
            confounds[comparison] = [by_case[case] for case in cases]
        return Criteria(rechecks=rechecks, confounds=confounds)

    def table(self, power_bands: Iterable[Sequence[float]]) -> pd.DataFrame:
        """Return doubts.tsv: the doubts on the tests that have no rechecks, flags included.

        A doubt that holds for every case, and for the relative power in the `power_bands`, has no
        method and no band.
        """
        lows, highs = zip(*power_bands, strict=True)
        judge = replace(self, bands={**self.bands, "": [min(lows), max(highs)]})
        rows = []
        for comparison in self._design.comparisons:
            by_case = {
                case: judge._doubts(comparison, case, with_flags=True)
                for case in [*self.graphs, (POWER, "")]
            }
            for case, doubts in by_case.items():
                for doubt in doubts:
                    is_general = all(doubt in others for others in by_case.values())
                    place = ("", "") if is_general else case
                    rows.append((*comparison.key.values(), *place, doubt.text))
        return pd.DataFrame(dict.fromkeys(rows).keys(), columns=[*KEY, *CASE, "doubt"])

    def _doubts(self, comparison: Comparison, case: Case, with_flags: bool) -> list[Doubt]:
        """Return the doubts on a case that hold whatever its weights are."""
        method, band = case
        flags = [
            test.doubt
            for test in self._flagged[comparison]
            if with_flags and test.doubt and bears_on(test.index, method)
        ]
        doubts = [*flags, *self._recording_doubts[band][comparison]]
        doubts += [*self._segment_doubts[comparison], *self._embeddings(comparison, case)]
        return list(dict.fromkeys(doubts))

    def _segments(self, comparison: Comparison) -> Iterator[Doubt]:
        """Yield a doubt if the sides' segments differ in length, and one if they do in rate."""
        files = self.treatment.recordings.set_index(CELL).reindex(self._design.cells)
        rates = files["sfreq"].to_numpy(dtype=float)
        for kind, values, sign, unit in [
            (DoubtKind.LENGTHS, files["samples"].to_numpy(dtype=float) / rates, -1, "s"),
            (DoubtKind.SAMPLING_RATES, rates, 1, "Hz"),
        ]:
            least = (UNEVEN_LENGTHS - 1) * np.median(values)
            if means := _uneven_means(values, self._design, comparison, least):
                seen = "{:.4g} against {:.4g}".format(*sorted(means, reverse=sign > 0))
                if comparison.kind == INTERACTION:
                    seen = f"a difference of {seen}"
                side = comparison_side(comparison, sign * (means[0] - means[1]))
                yield Doubt(kind, f"{seen} {unit} on average", side)

    def _embeddings(self, comparison: Comparison, case: Case) -> Iterator[Doubt]:
        """Yield a doubt for each way in which the sides' signals were symbolised differently."""
        arrays = self.graphs.get(case, {})
        for name, more in EMBEDDING.items():
            if name not in arrays:
                continue
            values = arrays[name].astype(float)
            if values.ndim > 1:
                values = np.median(edge_weights(values), axis=1)
            if means := _uneven_means(values, self._design, comparison):
                side = comparison_side(comparison, means[0] - means[1])
                yield Doubt(DoubtKind.EMBEDDINGS, more, side)

    def _altered(self, dataset: Dataset) -> dict[str, Dataset]:
        """Return the dataset in each analysis, with NaN for the graphs that were not rebuilt."""
        methods, bands = map(dataset.features.get_level_values, CASE)
        columns = {case: (methods == case[0]) & (bands == case[1]) for case in self.graphs}
        has_measures = "measure" in dataset.features.names
        values: dict[str, Floats] = defaultdict(lambda: np.full(dataset.values.shape, np.nan))
        for graph in self.rechecked:
            place = self._design.cells.get_loc(graph.cell), columns[graph.case]
            values[graph.analysis][place] = graph.measures if has_measures else graph.weights
        return {name: replace(dataset, values=array) for name, array in values.items()}

    @property
    def _design(self) -> Design:
        return self.treatment.design

    @cached_property
    def _flagged(self) -> dict[Comparison, list[IndexTest]]:
        return flags_by_comparison(self.confounds, self._design, INDEX_LEVELS)

    @cached_property
    def _segment_doubts(self) -> dict[Comparison, list[Doubt]]:
        return {each: list(self._segments(each)) for each in self._design.comparisons}

    @cached_property
    def _recording_doubts(self) -> dict[str, dict[Comparison, list[Doubt]]]:
        """The contrast's doubts in each band. They are the same for every method."""
        doubts = {}
        for band, (low, high) in self.bands.items():
            kinds = MethodKinds([band])
            found = recording_doubts(self.treatment, self.confounds, kinds, (low, high))
            doubts[band] = {comparison: each[band] for comparison, each in found.items()}
        return doubts


def _uneven_means(
    values: Floats, design: Design, comparison: Comparison, least: float = 0
) -> tuple[float, float] | None:
    """Return the sides' means of each cell's value, if they differ, and by more than `least`."""
    feature = pd.MultiIndex.from_arrays([["value"]])
    samples = Dataset(design, feature, values[:, None]).samples(comparison)
    first, second = (side.iloc[:, 0].mean() for side in (samples.first, samples.second))
    if abs(first - second) > least and conventional_test(samples.by_feature()[0]).p <= LEVEL:
        return first, second
    return None
