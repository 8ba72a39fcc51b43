"""The graphs as datasets for `inference`. A case is one method and band."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from eeginfo.arrays import Floats
from eeginfo.core.npz import Arrays
from eeginfo.inference.dataset import Dataset
from eeginfo.inference.design import Design
from eeginfo.inference.design_table import read_design
from eeginfo.studies.networks.settings import Factors
from eeginfo.studies.networks.terms import MEAN_STRENGTH
from eeginfo.studies.networks.topology import FILTERS, METRICS, graph_metrics

Case = tuple[str, str]
CASE = ["method", "band"]
GRAPH_MEASURES = [MEAN_STRENGTH, *(f"{name}_{metric}" for name in FILTERS for metric in METRICS)]


def load_design(path: str | Path, factors: Factors) -> Design:
    """Return the design in design.tsv. The first axis of each graphs.npz follows its rows."""
    return Design(
        read_design(path),
        factors.conditions,
        factors.groups,
        factors.covariates,
        factors.categories,
    )


def edge_weights(graphs: Floats) -> Floats:
    """Reshape cells x channels x channels to cells x edges, in the order of `np.triu_indices`."""
    first, second = np.triu_indices(graphs.shape[-1], 1)
    return graphs[:, first, second]


def graph_measures(arrays: Arrays) -> Floats:
    """Return cells x `GRAPH_MEASURES`, from the arrays `full`, `omst` and `mst` of one case.

    A channel's strength is the sum of its weights in the full graph.
    """
    columns = [arrays["full"].sum(axis=2).mean(axis=1)]
    for name in FILTERS:
        columns.append(np.array([list(graph_metrics(graph).values()) for graph in arrays[name]]))
    return np.column_stack(columns)


def edge_dataset(design: Design, graphs: Mapping[Case, Arrays]) -> Dataset:
    """Return the full graphs' weights, with the features method, band, channel_a and channel_b.

    `graphs` maps each case to the arrays of its graphs.npz.
    """
    features, values = [], []
    for (method, band), arrays in graphs.items():
        channels = np.asarray(arrays["channels"])
        first, second = np.triu_indices(len(channels), 1)
        edges = {"channel_a": channels[first], "channel_b": channels[second]}
        features.append(pd.DataFrame({"method": method, "band": band, **edges}))
        values.append(edge_weights(arrays["full"]))
    return Dataset(design, pd.MultiIndex.from_frame(pd.concat(features)), np.hstack(values))


def measure_dataset(design: Design, graphs: Mapping[Case, Arrays]) -> Dataset:
    """Return the `GRAPH_MEASURES`, with the features method, band and measure."""
    features = [(*case, measure) for case in graphs for measure in GRAPH_MEASURES]
    values = np.hstack([graph_measures(arrays) for arrays in graphs.values()])
    return Dataset(design, pd.MultiIndex.from_tuples(features, names=[*CASE, "measure"]), values)
