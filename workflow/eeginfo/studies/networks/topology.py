"""Spanning trees and paths in a weighted graph. An edge's length is 1 / weight."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from eeginfo.arrays import Floats

FILTERS = ("omst", "mst")
METRICS = ("diameter", "eccentricity", "radius", "efficiency")


def spanning_tree(weights: Floats) -> Floats:
    """Return the weights of the minimum spanning tree; a forest if the graph is disconnected."""
    on_tree = csgraph.minimum_spanning_tree(_edge_lengths(weights)).toarray() > 0
    return np.where(on_tree | on_tree.T, weights, 0)


def orthogonal_trees(weights: Floats) -> tuple[Floats, int]:
    """Return the orthogonal minimal spanning trees (OMST) as one graph, and their number.

    Edge-disjoint spanning trees are taken off the graph one by one. The union that is kept
    maximises its share of the graph's global efficiency, less its share of the total weight.
    """
    union = best = spanning_tree(weights)
    if not weights.any():
        return best, 0
    entries_per_tree = np.count_nonzero(union)
    full_efficiency = efficiency(weights)
    best_score, best_count = -np.inf, 1
    for count in range(1, len(weights)):
        cost = union.sum() / weights.sum()
        if 1 - cost <= best_score:
            break  # no subgraph is more efficient than the whole, and the cost only grows
        score = efficiency(union) / full_efficiency - cost
        if score > best_score:
            best, best_score, best_count = union, score, count
        tree = spanning_tree(weights - union)
        if np.count_nonzero(tree) < entries_per_tree:
            break  # the remaining edges no longer span the graph
        union = union + tree
    return best, best_count


def efficiency(weights: Floats) -> float:
    """Return the global efficiency: the mean over node pairs of 1 / shortest path length."""
    return float((1 / _path_lengths(weights)[~np.eye(len(weights), dtype=bool)]).mean())


def graph_metrics(weights: Floats) -> dict[str, float]:
    """Return the `METRICS`. All but the efficiency are NaN if the graph is disconnected."""
    eccentricities = _path_lengths(weights).max(axis=1)
    if not np.isfinite(eccentricities).all():
        eccentricities[:] = np.nan
    values = eccentricities.max(), eccentricities.mean(), eccentricities.min(), efficiency(weights)
    return dict(zip(METRICS, map(float, values), strict=True))


def _edge_lengths(weights: Floats) -> csr_array:
    lengths = csr_array(weights)
    lengths.data = 1 / lengths.data
    return lengths


def _path_lengths(weights: Floats) -> Floats:
    return csgraph.shortest_path(_edge_lengths(weights), directed=False)
