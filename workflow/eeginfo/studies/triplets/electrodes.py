"""What each electrode contributes, and which ones the maps hold fixed."""

from collections.abc import Sequence

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.recordings.io.labels import channel_key
from eeginfo.studies.triplets.grid import CRITERIA, Electrode, Grid
from eeginfo.studies.triplets.position import mean_by_shape, triplet_members


def individual_sums(ii: Floats, significant: NDArray[np.bool_], channels: int) -> dict[str, Floats]:
    """Sums over the significant triplets that hold each electrode, both as positive numbers."""
    members, kept = triplet_members(channels).ravel(), np.where(significant, ii, 0)
    return {
        name: np.bincount(members, np.repeat(values.clip(min=0), 3), channels).astype(float)
        for name, values in {"redundancy": kept, "synergy": -kept}.items()
    }


def redundancy_by_position(ii: Floats, significant: NDArray[np.bool_], grid: Grid) -> Floats:
    """Each electrode's R, if all triplets of one shape were equally redundant."""
    typical = mean_by_shape(np.where(significant & (ii > 0), ii, 0), grid)
    return individual_sums(typical, typical > 0, len(grid))["redundancy"]


def centralities(information: Floats) -> dict[str, Floats]:
    """In the graph whose weights are mutual informations, and whose lengths are their inverses."""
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
    """The electrode for each criterion or name that this grid has. A tie goes to the first."""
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
    """II(X, Y, fixed) for all X and Y, and which are significant triplets.

    Where two of the three are one electrode, II is their mutual information with the third. Where
    all three are, it is the entropy.
    """
    members = triplet_members(len(information))
    holds = (members == fixed).any(axis=1)
    x, y = members[holds][members[holds] != fixed].reshape(-1, 2).T
    values, flags = np.diag(information[fixed]), np.zeros(information.shape, dtype=bool)
    values[fixed] = values[:, fixed] = information[fixed]
    values[x, y] = values[y, x] = ii[holds]
    flags[x, y] = flags[y, x] = significant[holds]
    return values, flags
