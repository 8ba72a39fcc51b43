"""The network-based statistic (Zalesky, Fornito and Bullmore 2010).

A component is a connected set of edges whose statistics pass a threshold with the same sign. Its
size is its number of edges.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph

from eeginfo.arrays import Floats

Indices = NDArray[np.intp]
NO_COMPONENT = -1


@dataclass(frozen=True, eq=False)
class Edges:
    """Where each test lies: the number of its `graph`, and of its two `nodes` (tests x 2).

    `threshold` is the z value that an edge must exceed to join a component. The methods take it
    as `thresholds`, on the scale of each test's statistic.
    """

    graph: Indices
    nodes: Indices
    threshold: float

    def take(self, tests: Indices) -> "Edges":
        return replace(self, graph=self.graph[tests], nodes=self.nodes[tests])

    def repeated(self, times: int) -> "Edges":
        """Return consecutive copies of the edges, each with graphs of its own."""
        graph = np.add.outer(np.arange(times) * (self.graph.max() + 1), self.graph).ravel()
        return replace(self, graph=graph, nodes=np.tile(self.nodes, (times, 1)))

    def components(self, statistics: Floats, thresholds: Floats) -> Indices:
        """Return the number of each edge's component, or NO_COMPONENT."""
        _, tests, labels = self._label(statistics[None], thresholds)
        components = np.full(len(statistics), NO_COMPONENT)
        components[tests] = np.unique(labels, return_inverse=True)[1]
        return components

    def largest_sizes(self, statistics: Floats, thresholds: Floats) -> Indices:
        """Return the size of the largest component of either sign, as permutations x graphs."""
        rows, tests, labels = self._label(statistics, thresholds)
        largest = np.zeros((len(statistics), self.graph.max() + 1), dtype=np.intp)
        np.maximum.at(largest, (rows, self.graph[tests]), np.bincount(labels)[labels])
        return largest

    def _label(self, statistics: Floats, thresholds: Floats) -> tuple[Indices, Indices, Indices]:
        """Return the row, the column and the component of each statistic beyond the threshold."""
        is_beyond = (statistics > thresholds) | (statistics < -thresholds)
        rows, tests = np.divmod(np.flatnonzero(is_beyond), statistics.shape[1])
        # Each permutation, graph and sign gets nodes of its own, so that one search serves all.
        shape = len(statistics), self.graph.max() + 1, 2, self.nodes.max() + 1
        place = rows, self.graph[tests], statistics[rows, tests] > 0
        first, second = (np.ravel_multi_index((*place, end), shape) for end in self.nodes[tests].T)
        nodes = int(np.prod(shape))
        links = coo_array((np.ones(len(tests)), (first, second)), shape=(nodes, nodes))
        return rows, tests, csgraph.connected_components(links, directed=False)[1][first]


def component_p_values(components: Indices, graph: Indices, largest: Indices) -> Floats:
    """Return the corrected p-value of each edge's component, or NaN where it is in none.

    `largest` is from `Edges.largest_sizes`, and must include the unpermuted data once. With one
    graph, p is the share of permutations that have a component at least as large. Several graphs
    are corrected by each permutation's smallest such p (Westfall and Young 1993), so that a graph
    whose components are large by chance does not hide the others. The size breaks ties.
    """
    members = np.flatnonzero(components != NO_COMPONENT)
    sizes = np.bincount(components[members])[components[members]]
    observed = np.empty(len(members))
    most_extreme = np.full(len(largest), np.inf)
    for number, null in enumerate(largest.T):
        is_here = graph[members] == number
        observed[is_here] = _rank(sizes[is_here], null)
        most_extreme = np.minimum(most_extreme, _rank(null, null))
    p = np.full(len(components), np.nan)
    p[members] = np.searchsorted(np.sort(most_extreme), observed, side="right") / len(largest)
    return p


def _rank(sizes: Indices, null: Indices) -> Floats:
    """Count the `null` sizes that reach each size, and add a fraction that falls with the size."""
    return len(null) - np.searchsorted(np.sort(null), sizes) + 1 / (sizes + 2)
