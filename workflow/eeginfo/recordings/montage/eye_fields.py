"""The scalp fields of blinks and saccades, at any channels with a known position.

A field falls off exponentially with the angle from its sources. That of a blink is within 0.1 of
the median blink of the PhysioNet motor imagery records, at each site of the 10-20 system.
"""

import numpy as np
from numpy.typing import ArrayLike

from eeginfo.arrays import Floats
from eeginfo.recordings.montage.positions import bipolar_directions
from eeginfo.recordings.montage.selection import Selection

BLINKS, SACCADES = "blinks", "saccades"
# How far the eyes and their outer corners lie to the side of the nose, in degrees.
EYE_AZIMUTH, CORNER_AZIMUTH = 20, 50
# In degrees: the angle over which a field falls by a factor of e, and how far its sources lie below
# the equator. Heads differ in both, so a montage that can spare the channels has steeper fields
# projected out too.
Shape = tuple[float, float]
USUAL, STEEP = (35, 0), (18, 15)
MIN_CHANNELS_FOR_STEEP = 10
# The sites whose fields count as 1, as directions (right, front, up).
FP1, F7 = (-0.294, 0.904, 0.309), (-0.769, 0.559, 0.309)
# A montage sees a field if its channels differ in it by this much, as Fz and Pz do for blinks.
MIN_RANGE = 0.25


def stored_eye_fields(selection: Selection) -> dict[str, Floats]:
    """Return the fields that the chosen channels can see, with NaN where one has no position.

    The file's reference is unknown, so each field is known only up to a constant.
    """
    kinds = {selection.recording.channel_types[index] for index in selection.chosen}
    fields = {name: field[selection.chosen] for name, field in _file_fields(selection).items()}
    if "csd" in kinds or np.isfinite(fields[BLINKS]).sum() < 2:
        return {}
    return {
        name: field
        for name, field in fields.items()
        if np.nanmax(field) - np.nanmin(field) >= MIN_RANGE
    }


def analysed_eye_fields(selection: Selection) -> list[list[float]]:
    """Return fields that span the eyes' share of the chosen channels, after the study's reference.

    The last is the constant that any reference adds. A channel without a position has 0 in each.
    """
    seen = stored_eye_fields(selection)
    if not seen:
        return []
    is_placed = np.isfinite(next(iter(seen.values())))
    shapes = [USUAL, STEEP] if is_placed.sum() >= MIN_CHANNELS_FOR_STEEP else [USUAL]
    by_shape = [_file_fields(selection, shape) for shape in shapes]
    fields = np.array([of_file[name] for of_file in by_shape for name in seen])
    if selection.laplacian is None:
        fields = np.nan_to_num(np.vstack([fields[:, selection.chosen], is_placed]))
    else:
        fields = fields[:, selection.reference] @ selection.laplacian
    return (fields / np.abs(fields).max(axis=1, keepdims=True)).round(3).tolist()


def fields_at(directions: ArrayLike, shape: Shape = USUAL) -> dict[str, Floats]:
    """Return the fields at unit vectors from the head's centre, against a distant reference."""
    fall_off, depth = shape

    def blink(at: ArrayLike) -> Floats:
        return sum_of(at, EYE_AZIMUTH, signs=[1, 1])

    def saccade(at: ArrayLike) -> Floats:
        return sum_of(at, CORNER_AZIMUTH, signs=[1, -1])

    def sum_of(at: ArrayLike, azimuth: float, signs: list[int]) -> Floats:
        side, down = np.radians([azimuth, depth])
        right = np.array([np.sin(side) * np.cos(down), np.cos(side) * np.cos(down), -np.sin(down)])
        cosines = np.dot(at, np.column_stack([right * [-1, 1, 1], right]))
        return np.exp(-np.degrees(np.arccos(cosines.clip(-1, 1))) / fall_off) @ signs

    return {BLINKS: blink(directions) / blink(FP1), SACCADES: saccade(directions) / saccade(F7)}


def _file_fields(selection: Selection, shape: Shape = USUAL) -> dict[str, Floats]:
    """Return the fields at all of the file's channels. A bipolar one has its ends' difference."""
    positions = selection.positions
    fields = fields_at(positions.directions, shape)
    for index in np.flatnonzero(positions.is_bipolar):
        ends = fields_at(bipolar_directions(selection.names[index]), shape)
        for name, field in fields.items():
            field[index] = ends[name][0] - ends[name][1]
    return fields
