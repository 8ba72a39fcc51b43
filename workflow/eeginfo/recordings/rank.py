"""How many channels are independent, seen through the rounding of the file format.

Average-referenced data saved as 16-bit EDF have full rank in floating point, but one direction
holds only rounding error.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eeginfo.arrays import Floats, numerical_rank, standardise
from eeginfo.errors import shorten

# Allows for a direction that is estimated rather than known.
SPAN_SLACK = 1.1
# In steps. Independent roundings give 0.29, and those of two shifted copies up to 0.354.
ROUNDING_SD = 0.36
# A channel is named in a dependence from this share of the heaviest channel's weight.
INVOLVED_WEIGHT = 0.2


@dataclass(frozen=True)
class Dependence:
    """`involved` names the channels behind a rank that is not full, or only just."""

    rank: int
    involved: str = ""
    notes: tuple[str, ...] = ()


def dependence(stored: Floats, referenced: Floats, labels: Sequence[str]) -> Dependence:
    """`stored` still shows the file's steps; `referenced` is what will be analysed."""
    (rank, clear), limit = _ranks_above_rounding(stored), numerical_rank(referenced)
    if (rank := min(rank, limit)) < len(labels):
        return Dependence(rank, _involved(referenced, rank, labels))
    if clear == len(labels):
        return Dependence(rank)
    involved = _involved(referenced, clear, labels)
    note = (
        f"channels {involved} are all but dependent, as with an electrode bridge: little more than "
        "the file's rounding keeps them apart, so C_N and ψ depend on that noise; leave some of "
        "them out"
    )
    return Dependence(rank, involved, (note,))


def _ranks_above_rounding(x: Floats) -> tuple[int, int]:
    """The directions that hold more than rounding error, and those that span more than it can."""
    steps = np.array([np.diff(np.unique(channel)).min() for channel in x.T])
    # Unrounded channels have no step; a floor keeps the scales comparable.
    steps = np.maximum(steps, np.ptp(x, axis=0) * 1e-9)
    in_steps = (x - x.mean(axis=0)) / steps
    directions = np.linalg.svd(in_steps, full_matrices=False).Vh
    components = directions @ in_steps.T
    wide = np.ptp(components, axis=1) > SPAN_SLACK * np.abs(directions).sum(axis=1)
    strong = components.std(axis=1) > ROUNDING_SD
    return min(int((wide | strong).sum()), numerical_rank(x)), int(wide.sum())


def _involved(x: Floats, rank: int, labels: Sequence[str]) -> str:
    signals = standardise(x)
    weakest = np.linalg.eigh(signals.T @ signals).eigenvectors[:, : len(labels) - rank]
    weights = np.linalg.norm(weakest, axis=1)
    heavy = np.flatnonzero(weights > INVOLVED_WEIGHT * weights.max()).tolist()
    return shorten([labels[index] for index in heavy], 12)
