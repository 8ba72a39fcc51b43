"""Find scalp positions for a file's channels, from its digitised positions or 10-05 names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import compress

import mne
import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice
from eeginfo.recordings.io.channel_types import eeg_site_names
from eeginfo.recordings.io.coordinate_frames import UNSTATED
from eeginfo.recordings.io.labels import are_numbered_contacts, channel_key, list_channels
from eeginfo.recordings.io.recording import Recording

# Spherical splines are unreliable with fewer electrodes than this.
MIN_POSITIONS = 8
NO_POSITION = np.full(3, np.nan)
# MNE's standard montages with the 10-05 positions on a template head, and on a sphere.
TEMPLATE_HEAD, SPHERE = "colin27_1005", "spherical_1005"
# In metres: the plausible range of head radii, the typical radius, and the height of the head's
# centre above the ears.
RADIUS_RANGE = (0.04, 0.13)
TYPICAL_RADIUS = 0.095
CENTRE_HEIGHT = 0.04
# As fractions of the radius: the least spread of the positions out of their best-fitting plane,
# and their largest median distance from the best-fitting sphere.
MIN_DEPTH, MAX_MISFIT = 0.02, 0.2
# Limits on the angle between a stated and a standard position: for the median, and for any channel.
MAX_MEDIAN_DEGREES, MAX_DEGREES = 20, 40


@dataclass(frozen=True)
class ChannelPositions:
    """The positions of all of a file's channels, each channels x 3 and NaN where unknown.

    They are computed for the whole file, so that the selection of channels cannot move any.

    - `metres` are head coordinates, for spherical splines.
    - `directions` are unit vectors from the head's centre. A bipolar channel takes that of its more
      frontal electrode.
    - `topomap_directions` are unit vectors from the midpoint between the ears.
    """

    metres: Floats
    directions: Floats
    topomap_directions: Floats
    notes: list[Notice]

    @property
    def is_bipolar(self) -> NDArray[np.bool_]:
        """Which channels are bipolar. Such a channel has a direction, but no place on a map."""
        return has_position(self.directions) & ~has_position(self.topomap_directions)


def locate_channels(recording: Recording, names: Sequence[str]) -> ChannelPositions:
    """Return the channels' positions. `names` are their labels after `rename`.

    The file's own positions are used if they are plausible and cover at least as many channels as
    the 10-05 names do. Otherwise the standard positions are used.
    """
    on_scalp = np.isin(recording.channel_types, ["eeg", "csd"])
    channels = tuple(eeg_site_names(names, recording.channel_types)), tuple(on_scalp.tolist())
    on_head = _standard_positions(*channels, TEMPLATE_HEAD, pairs=False).copy()
    on_sphere = _standard_positions(*channels, SPHERE, pairs=False).copy()
    with_bipolar = _standard_positions(*channels, SPHERE, pairs=True).copy()
    stated = np.array([recording.positions.get(label, NO_POSITION) for label in recording.labels])
    measured, notes = _plausible_positions(np.where(on_scalp[:, None], stated, np.nan))
    if has_position(measured).any():
        measured, notes = _reconcile_with_names(measured, on_head, names, recording.frame)
    count = _count_placed(measured)
    if count < max(MIN_POSITIONS, _count_placed(on_head)):
        return ChannelPositions(
            on_head, _unit_vectors(with_bipolar), _unit_vectors(on_sphere), notes
        )
    centred = measured - _fit_sphere(measured)[0]
    from_ears = centred + np.array([0, 0, CENTRE_HEIGHT])
    # For directions and maps, the standard positions are kept unless measured ones cover more.
    directions = centred if count > _count_placed(with_bipolar) else with_bipolar
    topomap_directions = from_ears if count > _count_placed(on_head) else on_sphere
    return ChannelPositions(
        measured, _unit_vectors(directions), _unit_vectors(topomap_directions), notes
    )


def standard_position(name: str, model: str) -> Floats:
    """Return a 10-05 name's head coordinates in metres in a standard montage, or else NaN."""
    return _standard_montage(model).get(channel_key(name), NO_POSITION)


def bipolar_directions(name: str) -> Floats:
    """Return the standard directions of a bipolar channel's two electrodes, or else NaN."""
    ends = [standard_position(part, SPHERE) for part in _electrodes(channel_key(name))]
    return _unit_vectors(np.array(ends if len(ends) == 2 else [NO_POSITION] * 2))


def has_position(positions: Floats) -> NDArray[np.bool_]:
    """Return which rows of a channels x 3 array hold a position."""
    return ~np.isnan(positions[:, 0])


def most_have_positions(positions: Floats) -> bool:
    return _count_placed(positions) > len(positions) / 2


@lru_cache(maxsize=30)  # a study's files mostly share their montage
def _standard_positions(
    names: tuple[str, ...], on_scalp: tuple[bool, ...], model: str, pairs: bool
) -> Floats:
    """Return the standard position of each name, or NaN throughout if the cap is not 10-05.

    With `pairs`, a bipolar channel gets the position of its more frontal electrode.
    """
    points = np.full((len(names), 3), np.nan)
    rows = np.flatnonzero(on_scalp).tolist()
    if are_numbered_contacts([names[row] for row in rows]):
        return points
    for row in rows:
        key = channel_key(names[row])
        parts = _electrodes(key) if pairs else [key]
        ends = np.array([standard_position(part, model) for part in parts])
        if has_position(ends).all():
            points[row] = ends[ends[:, 1].argmax()]
    midline = sum(channel_key(name).endswith("z") for name in compress(names, has_position(points)))
    return points if midline > 1 or most_have_positions(points[rows]) else points * np.nan


def _electrodes(key: str) -> list[str]:
    return re.split(r"[\s:_-]+", key)


def _plausible_positions(stated: Floats) -> tuple[Floats, list[Notice]]:
    """Return the positions scaled to a head's size in metres, or NaN if they fit no head."""
    known = stated[has_position(stated)]
    if len(known) < MIN_POSITIONS:
        return stated * np.nan, []
    centre, radius = _fit_sphere(known)
    depth = np.linalg.svd(known - known.mean(axis=0), compute_uv=False)[-1] / np.sqrt(len(known))
    misfit = np.median(np.abs(np.linalg.norm(known - centre, axis=1) - radius))
    are_distinct = len(np.unique(known, axis=0)) > 0.9 * len(known)
    if not (are_distinct and depth > MIN_DEPTH * radius and misfit < MAX_MISFIT * radius):
        cause = "its electrodes' positions lie on no head, and are not used"
        return stated * np.nan, [Notice("positions_unsound", cause)]
    if RADIUS_RANGE[0] < radius < RADIUS_RANGE[1]:
        return stated, []
    return stated * TYPICAL_RADIUS / radius, []


def _reconcile_with_names(
    measured: Floats, standard: Floats, names: Sequence[str], frame: str
) -> tuple[Floats, list[Notice]]:
    """Correct measured positions that disagree with the standard positions of their names.

    The whole cap is aligned first (orthogonal Procrustes), and then single outliers are moved to
    their standard positions. If the cap cannot be aligned, all positions become NaN.
    """
    both = has_position(measured) & has_position(standard)
    notes = []
    if both.sum() < MIN_POSITIONS / 2:
        cause = "the axes of its positions are not stated, and are taken as right, front and up"
        fix = "name the system in coordsystem.json"
        return measured, [Notice("frame_unstated", cause, fix)] if frame == UNSTATED else []
    centre, radius = _fit_sphere(measured)
    sites = _unit_vectors(
        standard - _fit_sphere(np.array(list(_standard_montage(TEMPLATE_HEAD).values())))[0]
    )
    if np.median(_angles(measured - centre, sites)[both]) > MAX_MEDIAN_DEGREES:
        left, _, right = np.linalg.svd(_unit_vectors(measured - centre)[both].T @ sites[both])
        measured = (measured - centre) @ left @ right + centre
        cause = "its positions disagree with its channels' names, which are taken as right"
        notes = [Notice("positions_disagree", cause)]
        if np.median(_angles(measured - centre, sites)[both]) > MAX_MEDIAN_DEGREES:
            return measured * np.nan, notes
    outliers = _angles(measured - centre, sites) > MAX_DEGREES
    if outliers.any():
        moved = list_channels([names[row] for row in np.flatnonzero(outliers).tolist()])
        cause = f"channel {moved} has a position far from its name's site, and is put there"
        notes.append(Notice("position_astray", cause))
    return np.where(outliers[:, None], centre + radius * sites, measured), notes


def _fit_sphere(points: Floats) -> tuple[Floats, float]:
    """Fit a sphere by least squares, and return its centre and radius."""
    known = points[has_position(points)]
    scale = np.abs(known - known.mean(axis=0)).max() or 1
    scaled = (known - known.mean(axis=0)) / scale
    fitted = np.linalg.lstsq(
        np.column_stack([2 * scaled, np.ones(len(scaled))]), (scaled**2).sum(axis=1)
    )[0]
    radius = np.sqrt(fitted[3] + fitted[:3] @ fitted[:3])
    return known.mean(axis=0) + scale * fitted[:3], float(scale * radius)


def _angles(points: Floats, directions: Floats) -> Floats:
    """Return the angle in degrees between each point and its unit direction."""
    return np.degrees(np.arccos((_unit_vectors(points) * directions).sum(axis=1).clip(-1, 1)))


def _unit_vectors(points: Floats) -> Floats:
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def _count_placed(positions: Floats) -> int:
    return int(has_position(positions).sum())


@cache
def _standard_montage(model: str) -> dict[str, Floats]:
    """Return the head coordinates of a standard montage, by channel key."""
    standard = mne.channels.make_standard_montage(model)
    positions = standard.get_positions()["ch_pos"]
    to_head = mne.channels.compute_native_head_t(standard, verbose="error")
    return {
        channel_key(name): mne.transforms.apply_trans(to_head, position)
        for name, position in positions.items()
    }
