"""Interpolate or drop a file's bad channels, whether cleaning found them or the user did."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import NDArray

from eeginfo.errors import Problem
from eeginfo.recordings.decisions import Decision

if TYPE_CHECKING:
    from eeginfo.recordings.cleaning.applying import Repaired
    from eeginfo.recordings.montage.selection import Selection
    from eeginfo.recordings.source import Preparation, QualityChecks

AnySignal = TypeVar("AnySignal", bound="Repaired")
# For each interpolated channel, the weights of the good ones. All are indices in the file.
Weights = Mapping[int, Mapping[int, float]]

# A spline needs this many points.
MIN_OUTSIDE_CORE = 3


def spline_weights(
    selection: Selection, good: Sequence[int], bad: Sequence[int], only_core: bool = False
) -> Weights:
    """Return the weights on the good channels for each bad channel that can be interpolated.

    A core channel is interpolated from channels outside the core, so that the core keeps its
    rank. If there are too few of those, it is treated like any other channel.
    """
    from eeginfo.recordings.montage.positions import MIN_POSITIONS, has_position
    from eeginfo.recordings.montage.splines import interpolation_weights

    if not bad:
        return {}
    good_positions = selection.positions.metres[list(good)]
    bad_positions = selection.positions.metres[list(bad)]
    good_placed, bad_placed = has_position(good_positions), has_position(bad_positions)
    if good_placed.sum() < MIN_POSITIONS or not bad_placed.any():
        return {}

    def splines(targets: NDArray[np.bool_], sources: NDArray[np.bool_]) -> Weights:
        weights = np.zeros((len(good), targets.sum()))
        weights[sources] = interpolation_weights(
            good_positions[sources], bad_positions[targets], good_positions[good_placed & ~sources]
        )
        columns = (dict(zip(good, column, strict=True)) for column in weights.T.tolist())
        return dict(zip(compress(bad, targets), columns, strict=True))

    interpolated = {} if only_core else dict(splines(bad_placed, good_placed))
    in_core = bad_placed & np.isin(bad, selection.core)
    outside_core = good_placed & ~np.isin(good, selection.core)
    if in_core.any() and outside_core.sum() >= max(MIN_OUTSIDE_CORE, in_core.sum()):
        interpolated |= splines(in_core, outside_core)
    return interpolated


def weights_without_cleaning(
    selection: Selection, preparation: Preparation, bad: Sequence[int]
) -> Weights:
    """Return the weights that interpolate these channels from all that no decision drops."""
    from eeginfo.recordings.cleaning.channels import usable_channels

    if not (bad and preparation.quality_checks.on_scalp):
        return {}
    usable = usable_channels(selection, preparation).values()
    unusable = {*bad, *selection.marks.dropped}
    return spline_weights(selection, [index for index in usable if index not in unusable], bad)


def interpolate(signal: AnySignal, weights: Weights) -> AnySignal:
    """Replace each of these channels by its weighted sum of the good ones."""
    matrix = signal.spatial_filter.copy()
    for index, sources in weights.items():
        matrix[:, index] = matrix[:, list(sources)] @ list(sources.values())
    keys = signal.interpolated_keys.union(signal.file_keys[index] for index in weights)
    return replace(signal, spatial_filter=matrix, interpolated_keys=keys)


def drop_channels(selection: Selection, dropped: Collection[int]) -> Selection:
    """Take these channels out of the chosen ones, the core and the reference."""
    from eeginfo.recordings.montage.splines import laplacian_weights

    def remaining(indices: list[int]) -> list[int]:
        return [index for index in indices if index not in dropped]

    chosen, reference = remaining(selection.chosen), remaining(selection.reference)
    laplacian = selection.laplacian
    if laplacian is not None and reference != selection.reference:
        weights = laplacian_weights(selection.positions.metres[reference])
        laplacian = weights[:, [reference.index(index) for index in chosen]]
    return replace(
        selection,
        chosen=chosen,
        reference=reference,
        auto_selected=remaining(selection.auto_selected),
        core=remaining(selection.core),
        laplacian=laplacian,
    )


def marked_by(decision: Decision) -> str:
    """Return the reason that tables and messages give for a channel that a decision drops."""
    return f"by decision: {decision.reason}" if decision.reason else "by decision"


def cannot_interpolate(listed: str, is_marked: bool, checks: QualityChecks) -> Problem:
    """Return the problem of a study that needs these bad channels."""
    from eeginfo.recordings.montage.positions import MIN_POSITIONS

    if checks.shares_contacts:
        cause = f"channel {listed} is bad, and a contact of a grid is not interpolated."
        return Problem("cannot_interpolate", cause, "Drop the channel in `decisions`.")
    needs = "its position" if is_marked else "`bad_channels: true`, its position,"
    cause = (
        f"channel {listed} is bad. Interpolating it needs {needs} and those of {MIN_POSITIONS} "
        "good channels."
    )
    if checks.epochs:
        fix = "Leave the channel out, or add `bad_channels: drop` to the steps of `cleaning`."
    else:
        fix = "Leave the channel out of the study, or drop the recording in `decisions`."
    return Problem("cannot_interpolate", cause, fix)
