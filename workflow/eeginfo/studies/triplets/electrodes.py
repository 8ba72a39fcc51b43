"""Each electrode's redundancy, synergy and centrality, and maps of II with one electrode fixed."""

from collections.abc import Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.recordings.io.labels import channel_key
from eeginfo.studies.triplets.grid import (
    CRITERIA,
    Electrode,
    Grid,
    mean_by_shape,
    on_grid,
    triplet_members,
)


def electrode_sums(ii: Floats, significant: NDArray[np.bool_], channels: int) -> dict[str, Floats]:
    """Return each electrode's R and S: the sums of |II| over its significant triplets, by sign."""
    members = triplet_members(channels).ravel()
    significant_ii = np.where(significant, ii, 0)
    return {
        name: np.bincount(members, np.repeat(values.clip(min=0), 3), channels).astype(float)
        for name, values in {"redundancy": significant_ii, "synergy": -significant_ii}.items()
    }


def triplet_counts(ii: Floats, significant: NDArray[np.bool_], channels: int) -> dict[str, Floats]:
    """Return how many of each electrode's significant triplets are redundant, and synergetic."""
    counts = electrode_sums(np.sign(ii), significant, channels)
    return {"redundant_triplets": counts["redundancy"], "synergetic_triplets": counts["synergy"]}


def mean_ii(ii: Floats, channels: int) -> Floats:
    """Return each electrode's mean II over all of its triplets that have one, tested or not."""
    has_value = ~np.isnan(ii)
    members = triplet_members(channels)[has_value].ravel()
    counts = np.bincount(members, minlength=channels)
    sums = np.bincount(members, np.repeat(ii[has_value], 3), channels)
    return sums / np.where(counts, counts, np.nan)


def redundancy_on_grid(ii: Floats, significant: NDArray[np.bool_], grid: Grid) -> Floats:
    """Return each electrode's R over the triplets that lie wholly on the grid, or NaN off it."""
    is_placed = on_grid(grid)
    within = is_placed[triplet_members(len(grid))].all(axis=1)
    sums = electrode_sums(ii, significant & within, len(grid))["redundancy"]
    return np.where(is_placed, sums, np.nan)


def redundancy_by_position(ii: Floats, significant: NDArray[np.bool_], grid: Grid) -> Floats:
    """Return `redundancy_on_grid` if all triplets of one shape were equally redundant."""
    expected = mean_by_shape(np.where(significant & (ii > 0), ii, 0), grid)
    return redundancy_on_grid(expected, expected > 0, grid)


def centralities(information: Floats) -> dict[str, Floats]:
    """Return each electrode's weighted degree, betweenness and clustering coefficient.

    An edge's weight is the pair's mutual information, and its length is 1 / weight.
    """
    graph = nx.from_numpy_array(np.triu(information.clip(min=0), 1))
    nx.set_edge_attributes(
        graph, {(a, b): 1 / w for a, b, w in graph.edges.data("weight")}, "length"
    )
    values = {
        "degree": dict(graph.degree(weight="weight")),
        "betweenness": nx.betweenness_centrality(graph, weight="length"),
        "clustering": nx.clustering(graph, weight="weight"),
    }
    return {
        name: np.array([by_node[n] for n in graph], dtype=float) for name, by_node in values.items()
    }


def fixed_electrodes(
    wanted: Sequence[str], values: dict[str, Floats], electrodes: Sequence[Electrode]
) -> dict[str, int]:
    """Return the index of the electrode that each entry of `triplets.fixed` chooses.

    An entry is a criterion or a channel's name, and a tie goes to the first electrode. Entries that
    do not apply to this grid are skipped. If none applies, `max_entropy` is used.
    """
    resected = np.array([bool(electrode.resected) for electrode in electrodes])
    scores = values | {"max_entropy": values["entropy"], "min_entropy": -values["entropy"]}
    if resected.any():
        scores["resected"] = np.where(resected, values["redundancy"], -np.inf)
    by_name = {channel_key(electrode.channel): index for index, electrode in enumerate(electrodes)}
    chosen = {}
    for name in wanted:
        if name in CRITERIA:
            if name in scores:
                chosen[name] = int(scores[name].argmax())
        elif channel_key(name) in by_name:
            chosen[name] = by_name[channel_key(name)]
    return chosen or {"max_entropy": int(values["entropy"].argmax())}


def ii_map(
    ii: Floats, significant: NDArray[np.bool_], information: Floats, fixed: int
) -> tuple[Floats, NDArray[np.bool_]]:
    """Return II(X, Y, Z) for all X and Y with Z fixed, and which of these are significant.

    Where two of the three are the same electrode, II is its mutual information with the third.
    Where all three are, it is the entropy. Those cells are never marked as significant.
    """
    members = triplet_members(len(information))
    has_fixed = (members == fixed).any(axis=1)
    x, y = members[has_fixed][members[has_fixed] != fixed].reshape(-1, 2).T
    values = np.diag(information[fixed])
    is_significant = np.zeros(information.shape, dtype=bool)
    values[fixed] = values[:, fixed] = information[fixed]
    values[x, y] = values[y, x] = ii[has_fixed]
    is_significant[x, y] = is_significant[y, x] = significant[has_fixed]
    return values, is_significant
