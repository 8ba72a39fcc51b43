"""How many channels are independent, seen through the rounding of the file format.

Average-referenced data saved as 16-bit EDF have full rank in floating point, but one direction
holds only rounding error.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eeginfo.arrays import Floats, numerical_rank, standardise
from eeginfo.core.notices import Notice
from eeginfo.errors import shorten
from eeginfo.recordings.montage.derivations import closing_pairs
from eeginfo.recordings.segment import DEFICIENT, LOOP, NEARLY_DEFICIENT, Dependence

# Allows for a direction that is estimated rather than known.
SPAN_SLACK = 1.1
# In steps. Independent roundings give 0.29, and those of two shifted copies up to 0.354.
ROUNDING_SD = 0.36
# A channel is named in a dependence from this share of the heaviest channel's weight.
INVOLVED_WEIGHT = 0.2
# An interpolated channel counts if this much of it is its own, beside the median real channel.
LEAST_OWN_SHARE = 0.05


DROP_INSTEAD = (
    "choose fewer channels, or set `cleaning: {mains: true, bad_channels: drop, eyes: true, "
    "reject: true}`"
)


def dependence(stored: Floats, referenced: Floats, labels: Sequence[str]) -> Dependence:
    """`stored` still shows the file's steps; `referenced` is what will be analysed."""
    (rank, clear), limit = _ranks_above_rounding(stored), numerical_rank(referenced)
    if (rank := min(rank, limit)) < len(labels):
        return Dependence(rank, (_deficient(rank, labels, _involved(referenced, rank, labels)),))
    if clear == len(labels):
        return Dependence(rank)
    cause = (
        f"channels {_involved(referenced, clear, labels)} are nearly dependent, as with an "
        "electrode bridge: little more than the file's rounding keeps them apart, so C_N and ψ "
        "depend on that noise"
    )
    return Dependence(rank, doubts=(Notice(NEARLY_DEFICIENT, cause, "leave some of them out"),))


def with_interpolated(
    stored: Floats, referenced: Floats, labels: Sequence[str], made: Sequence[int]
) -> Dependence:
    """A channel that is `made` from others has something of its own only from those not chosen."""
    real = [column for column in range(len(labels)) if column not in made]
    if not real:
        return dependence(referenced, referenced, labels)
    real_labels = [labels[column] for column in real]
    found = dependence(stored[:, real], referenced[:, real], real_labels)
    empty = _adding_nothing(standardise(referenced), real, made)
    rank = min(found.rank + len(made) - len(empty), numerical_rank(referenced))
    if rank == len(labels):
        return replace(found, rank=rank)
    if empty:
        cause = (
            f"the {len(labels)} channels are rank-deficient (rank {rank}): channel "
            f"{shorten([labels[c] for c in empty])} was bad, and is interpolated from the others"
        )
        return Dependence(rank, (Notice(DEFICIENT, cause, DROP_INSTEAD),), found.doubts)
    if found.deficient:
        involved = _involved(referenced[:, real], found.rank, real_labels)
    else:
        involved = _involved(referenced, rank, labels)
    return Dependence(rank, (_deficient(rank, labels, involved),), found.doubts)


def with_loops(found: Dependence, labels: Sequence[str]) -> Dependence:
    if not (loops := closing_pairs(labels)):
        return found
    cause = (
        "some bipolar channels are sums of others, so whatever tells them apart in C_N and ψ is "
        "noise"
    )
    loop = Notice(LOOP, cause, f"leave out {shorten(loops, 8)}")
    return replace(found, doubts=(*found.doubts, loop))


def _deficient(rank: int, labels: Sequence[str], involved: str) -> Notice:
    cause = (
        f"the {len(labels)} channels are rank-deficient (rank {rank}), as after an average "
        "reference, ICA cleaning, interpolation or an electrode bridge"
    )
    return Notice(DEFICIENT, cause, f"leave {len(labels) - rank} of these out: {involved}")


def _adding_nothing(signals: Floats, real: list[int], made: Sequence[int]) -> list[int]:
    covariance = np.atleast_2d(np.cov(signals[:, real].T))
    usual = np.median(1 / np.diag(np.linalg.pinv(covariance, hermitian=True)))
    counted = list(real)
    for column in made:
        weights = np.linalg.lstsq(signals[:, counted], signals[:, column])[0]
        if np.var(signals[:, column] - signals[:, counted] @ weights) > LEAST_OWN_SHARE * usual:
            counted.append(column)
    return [column for column in made if column not in counted]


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
