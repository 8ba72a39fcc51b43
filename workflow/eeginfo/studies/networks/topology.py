"""Spanning trees and paths in a weighted graph. An edge's length is 1 / weight."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from eeginfo.arrays import Floats

METRICS = ("diameter", "eccentricity", "radius", "efficiency")


def spanning_tree(weights: Floats) -> Floats:
    """The weights on the minimal spanning tree; a forest if the graph is disconnected."""
    on_tree = csgraph.minimum_spanning_tree(_lengths(weights)).toarray() > 0
    return np.where(on_tree | on_tree.T, weights, 0)


def orthogonal_trees(weights: Floats) -> tuple[Floats, int]:
    """The union of successive trees with the most efficiency for its cost, and their number."""
    kept = best = spanning_tree(weights)
    if not weights.any():
        return best, 0
    whole_tree, full_efficiency = np.count_nonzero(kept), efficiency(weights)
    best_score, best_count = -np.inf, 1
    for count in range(1, len(weights)):
        cost = kept.sum() / weights.sum()
        if 1 - cost <= best_score:
            break  # no subgraph is more efficient than the whole, and the cost only grows
        if (score := efficiency(kept) / full_efficiency - cost) > best_score:
            best, best_score, best_count = kept, score, count
        tree = spanning_tree(weights - kept)
        if np.count_nonzero(tree) < whole_tree:
            break
        kept = kept + tree
    return best, best_count


def efficiency(weights: Floats) -> float:
    """The mean of 1 / shortest path over all pairs; a pair without a path counts 0."""
    return float((1 / _paths(weights)[~np.eye(len(weights), dtype=bool)]).mean())


def graph_metrics(weights: Floats) -> dict[str, float]:
    """A disconnected graph has only an efficiency."""
    farthest = _paths(weights).max(axis=1)
    if not np.isfinite(farthest).all():
        farthest[:] = np.nan
    values = farthest.max(), farthest.mean(), farthest.min(), efficiency(weights)
    return dict(zip(METRICS, map(float, values), strict=True))


def _lengths(weights: Floats) -> csr_array:
    lengths = csr_array(weights)
    lengths.data = 1 / lengths.data
    return lengths


def _paths(weights: Floats) -> Floats:
    return csgraph.shortest_path(_lengths(weights), directed=False)
