"""Rebuild graphs in the analyses that a flagged acquisition index calls for.

This runs in the measures' environments, and so must not import pandas.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from eeginfo.core.npz import Arrays, save_arrays
from eeginfo.errors import NotComputable
from eeginfo.inference.confounds import alterations, indices
from eeginfo.inference.confounds.alterations import Request
from eeginfo.recordings.report import Cell
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.source import ONLY_CONDITION

# The arrays of a graph from which its weights and its measures are taken.
ARRAYS = ("full", "omst", "mst")


class Rebuilt(NamedTuple):
    """One cell's graph in one analysis. `case` is the method and the band."""

    analysis: str
    case: tuple[str, str]
    cell: Cell
    graph: Arrays


def rebuild(
    segments: Iterable[Segment],
    requests: Sequence[Request],
    cases: Sequence[tuple[str, str]],
    build: Callable[[Segment, str], Arrays],
) -> Iterator[Rebuilt]:
    """Yield each requested graph that can be computed. `build` takes a segment and a method."""
    for segment in segments:
        cell = segment.subject, segment.condition or ONLY_CONDITION
        for request, case in product(requests, cases):
            if request.cell == cell:
                with suppress(NotComputable):
                    yield Rebuilt(
                        request.name, case, cell, build(altered(segment, request), case[0])
                    )


def save_rebuilt(path: str, graphs: Iterable[Rebuilt]) -> None:
    arrays = {}
    for number, (analysis, case, cell, graph) in enumerate(graphs):
        arrays[f"names {number}"] = np.array([analysis, *case, *cell])
        arrays[f"graph {number}"] = np.array([graph[name] for name in ARRAYS])
    save_arrays(path, arrays)


def load_rebuilt(path: str) -> Iterator[Rebuilt]:
    with np.load(path) as stored:
        for number in range(len(stored) // 2):
            analysis, method, band, subject, condition = stored[f"names {number}"].tolist()
            graph = dict(zip(ARRAYS, stored[f"graph {number}"], strict=True))
            yield Rebuilt(analysis, (method, band), (subject, condition), graph)


def altered(segment: Segment, request: Request) -> Segment:
    """Return the segment in the requested analysis."""
    match request.analysis:
        case indices.AVERAGE_REFERENCE:
            return alterations.average_reference(segment) or segment
        case indices.EQUAL_GAIN:
            return alterations.equal_gain(segment)
        case indices.EQUAL_HIGHPASS:
            return alterations.with_highpass(segment, request.cutoff)
        case indices.WITHOUT_EYES:
            return alterations.without_eyes(segment)
    raise ValueError(
        f"the analysis must be one of {alterations.ON_REQUEST}, not {request.analysis}"
    )
