"""How many channels are independent, seen through the rounding of the file format.

Average-referenced data saved as 16-bit EDF have full rank in floating point, but one direction
holds only rounding error.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eeginfo.arrays import Floats, numerical_rank, standardise
from eeginfo.errors import shorten

# Allows for a direction that is estimated rather than known.
SPAN_SLACK = 1.1
# In steps. Independent roundings give 0.29, and those of two shifted copies up to 0.354.
ROUNDING_SD = 0.36
# A channel is named in a dependence from this share of the heaviest channel's weight.
INVOLVED_WEIGHT = 0.2
# An interpolated channel counts if this much of it is its own, beside the median real channel.
LEAST_OWN_SHARE = 0.05


@dataclass(frozen=True)
class Dependence:
    """`involved` names the channels behind a rank that is not full, or only just.

    `interpolated` names the interpolated ones that add nothing to the others.
    """

    rank: int
    involved: str = ""
    notes: tuple[str, ...] = ()
    interpolated: str = ""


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


def with_interpolated(
    stored: Floats, referenced: Floats, labels: Sequence[str], made: Sequence[int]
) -> Dependence:
    """A channel that is `made` from others has something of its own only from those not chosen."""
    real = [column for column in range(len(labels)) if column not in made]
    if not real:
        return dependence(referenced, referenced, labels)
    found = dependence(stored[:, real], referenced[:, real], [labels[column] for column in real])
    signals = standardise(referenced)
    usual = np.median(
        1 / np.diag(np.linalg.pinv(np.atleast_2d(np.cov(signals[:, real].T)), hermitian=True))
    )
    counted = list(real)
    for column in made:
        explained = (
            signals[:, counted] @ np.linalg.lstsq(signals[:, counted], signals[:, column])[0]
        )
        if np.var(signals[:, column] - explained) > LEAST_OWN_SHARE * usual:
            counted.append(column)
    empty = [column for column in made if column not in counted]
    rank = min(found.rank + len(made) - len(empty), numerical_rank(referenced))
    involved = found.involved or (_involved(referenced, rank, labels) if rank < len(labels) else "")
    return replace(
        found, rank=rank, involved=involved, interpolated=shorten([labels[c] for c in empty])
    )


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
