"""Find bad channels, and interpolate them by spherical splines or drop them."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING, TypedDict

import numpy as np
from numpy.typing import NDArray

from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.cleaning.channel_criteria import Reason, find_bad_channels
from eeginfo.recordings.cleaning.step import Fit, FitData, count_subjects
from eeginfo.recordings.cleaning_settings import DROP, FLAT
from eeginfo.recordings.io.labels import strip_padding

if TYPE_CHECKING:
    import pandas as pd

    from eeginfo.recordings.cleaning.applying import Cleaned
    from eeginfo.recordings.cleaning.sampling import Sample
    from eeginfo.recordings.montage.selection import Selection

NAME = "bad_channels"
COLUMNS = {"bad_channels": "", "dropped_channels": ""}
CHANGES_SAMPLES = True

# A spline needs this many points.
MIN_OUTSIDE_CORE = 3
CORE_IS_BAD = Problem(
    "core_channels_bad", "every channel of `core_channels` is bad.", "Leave this subject out."
)


class Parameters(TypedDict):
    """`interpolated` has each such channel's weights on the `good` channels."""

    good: list[str]
    interpolated: dict[str, list[float]]
    dropped: list[str]


def fit(setting: bool | str, data: FitData) -> Fit:
    sample, preparation = data.sample, data.preparation
    prefers_drop = setting in (DROP, FLAT)
    bad, notes = find_bad_channels(sample, preparation.reference, only_flat=setting == FLAT)
    good = [key for key in sample.keys if key not in bad]
    repairable = [key for key in bad if bad[key] != Reason.REFERENCE]
    interpolated = _interpolation_weights(sample, good, repairable, only_core=prefers_drop)
    labels = {key: sample.names([key]) for key in bad}

    problem = _find_problem(data, bad, interpolated, prefers_drop)
    if preparation.own_channels and not problem:
        unshared = _unshared_channels(sample)
        bad |= dict.fromkeys(unshared, Reason.UNSHARED)
        labels |= unshared
    dropped = [key for key in bad if key not in interpolated]

    if lost := [key for key in sample.chosen if key in dropped]:
        cause = f"channel {_listed(sample, lost, bad)} is bad, and is dropped for this subject"
        notes.append(Notice("channel_dropped", cause))
    if repaired := [key for key in sample.chosen if key in interpolated]:
        cause = f"channel {_listed(sample, repaired, bad)} is bad, and is interpolated"
        notes.append(Notice("channel_interpolated", cause))
    return Fit(
        Parameters(good=good, interpolated=interpolated, dropped=dropped),
        cells={
            "bad_channels": ", ".join(labels.values()),
            "dropped_channels": ", ".join(labels[key] for key in dropped),
        },
        channels=good,
        findings=[f"{labels[key]}: {reason}" for key, reason in bad.items()],
        notes=[] if problem else notes,
        problems=[problem] if problem else [],
    )


def apply(parameters: Parameters, signal: Cleaned) -> Cleaned:
    keys = signal.file_keys
    good = [keys.index(key) for key in parameters["good"]]
    matrix = signal.spatial_filter.copy()
    for key, weights in parameters["interpolated"].items():
        matrix[:, keys.index(key)] = matrix[:, good] @ weights
    dropped = [index for index, key in enumerate(keys) if key in parameters["dropped"]]
    return replace(
        signal,
        selection=_drop_channels(signal.selection, dropped),
        spatial_filter=matrix,
        interpolated_keys=frozenset(parameters["interpolated"]),
    )


def describe(setting: bool | str, table: pd.DataFrame) -> str:
    subjects = table.drop_duplicates("subject")
    has_dropped = subjects["dropped_channels"] != ""
    if setting == FLAT:
        return f"flat channels were dropped in {count_subjects(has_dropped)}"
    has_interpolated = subjects["bad_channels"] != subjects["dropped_channels"]
    return (
        "bad channels were interpolated by spherical splines in "
        f"{count_subjects(has_interpolated)} and dropped in {has_dropped.sum()}"
    )


def _find_problem(
    data: FitData, bad: dict[str, Reason], interpolated: Collection[str], prefers_drop: bool
) -> Problem | None:
    """Return why the subject cannot be analysed with these bad channels, if so.

    A channel that the user listed is dropped only on request, and a network never loses one.
    """
    from eeginfo.recordings.montage.positions import MIN_POSITIONS

    sample, preparation = data.sample, data.preparation
    dropped = [key for key in bad if key not in interpolated]
    lost = [key for key in sample.chosen if key in dropped]
    study_allows_drop = preparation.quality_checks.epochs
    may_drop = study_allows_drop and (prefers_drop or preparation.channels is None)

    references = [key for key in lost if bad[key] == Reason.REFERENCE]
    if references and not may_drop:
        cause = f"channel {sample.names(references)} is {Reason.REFERENCE}."
        return Problem("reference_chosen", cause, "Leave it out, or set `reference`.")

    # An amplifier's unused inputs are no sign of a bad recording.
    unused = sum(bad[key] == Reason.FLAT and (may_drop or key not in lost) for key in dropped)
    if 2 * (len(bad) - unused) > len(sample.keys) - unused or lost == sample.chosen:
        cause = f"too many channels are bad: {_listed(sample, list(bad), bad)}."
        return Problem("too_many_bad_channels", cause, "Leave this subject out.")

    if lost and not may_drop:
        cause = (
            f"channel {_listed(sample, lost, bad)} is bad. Interpolating it needs "
            f"`bad_channels: true`, its position, and those of {MIN_POSITIONS} good channels."
        )
        fix = "Leave the channel out"
        if study_allows_drop:
            fix += ", or add `bad_channels: drop` to the steps of `cleaning`"
        return Problem("cannot_interpolate", cause, f"{fix}.")
    return None


def _listed(sample: Sample, keys: Sequence[str], bad: dict[str, Reason]) -> str:
    return shorten([f"{sample.names([key])} ({bad[key]})" for key in keys], 8)


def _unshared_channels(sample: Sample) -> dict[str, str]:
    """Return the labels, by key, of the channels that only some of the subject's files have."""
    return {
        key: strip_padding(file.selection.names[index])
        for file in sample.files
        for key, index in file.channels.items()
        if key not in sample.keys
    }


def _interpolation_weights(
    sample: Sample, good: list[str], bad: list[str], only_core: bool
) -> dict[str, list[float]]:
    """Return the weights on the good channels for each bad channel that can be interpolated.

    A core channel is interpolated from channels outside the core, so that the core keeps its
    rank. If there are too few of those, it is treated like any other channel.
    """
    from eeginfo.recordings.montage.positions import MIN_POSITIONS, has_position
    from eeginfo.recordings.montage.splines import interpolation_weights

    if not bad:
        return {}
    selection = sample.selection
    good_positions = selection.positions.metres[sample.indices(good)]
    bad_positions = selection.positions.metres[sample.indices(bad)]
    good_placed, bad_placed = has_position(good_positions), has_position(bad_positions)
    if good_placed.sum() < MIN_POSITIONS or not bad_placed.any():
        return {}

    def splines(targets: NDArray[np.bool_], sources: NDArray[np.bool_]) -> dict[str, list[float]]:
        weights = np.zeros((len(good), targets.sum()))
        weights[sources] = interpolation_weights(
            good_positions[sources], bad_positions[targets], good_positions[good_placed & ~sources]
        )
        return dict(zip(compress(bad, targets), weights.T.tolist(), strict=True))

    interpolated = {} if only_core else splines(bad_placed, good_placed)
    in_core = bad_placed & np.isin(sample.indices(bad), selection.core)
    outside_core = good_placed & ~np.isin(sample.indices(good), selection.core)
    if in_core.any() and outside_core.sum() >= max(MIN_OUTSIDE_CORE, in_core.sum()):
        interpolated |= splines(in_core, outside_core)
    return interpolated


def _drop_channels(selection: Selection, dropped: list[int]) -> Selection:
    from eeginfo.recordings.montage.splines import laplacian_weights

    def remaining(indices: list[int]) -> list[int]:
        return [index for index in indices if index not in dropped]

    chosen, reference = remaining(selection.chosen), remaining(selection.reference)
    if selection.core and not remaining(selection.core):
        raise InputError(CORE_IS_BAD)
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
