"""Where a file's channels lie on the scalp: by their 10-05 names, or by sound positions."""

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
from eeginfo.errors import shorten
from eeginfo.recordings.io.frames import UNSTATED
from eeginfo.recordings.io.labels import are_numbered_contacts, channel_key
from eeginfo.recordings.io.recording import Recording

# Splines over fewer electrodes are guesses.
LEAST_PLACED = 8
NOWHERE = np.full(3, np.nan)
# The 10-05 sites on an average head, and on a sphere.
HEAD, SPHERE = "colin27_1005", "spherical_1005"
# In metres: the radii that heads have, and how far their centre lies above the ears.
RADII, USUAL_RADIUS, CENTRE_HEIGHT = (0.04, 0.13), 0.095, 0.04
# As shares of the radius: a head is no plane, and not far from a sphere.
LEAST_DEPTH, MOST_MISFIT = 0.02, 0.2
# Between a channel's position and its name's site: for most channels, and for any one.
USUAL_DEGREES, MOST_DEGREES = 20, 40


@dataclass(frozen=True)
class Places:
    """For all of a file's channels, so that no choice among them moves one. NaN where unknown.

    `metres` are for splines. `directions` are unit vectors from the head's centre, where a bipolar
    pair lies at its more frontal end. `drawn` are directions from between the ears.
    """

    metres: Floats
    directions: Floats
    drawn: Floats
    notes: list[Notice]


def places_in(recording: Recording, names: Sequence[str]) -> Places:
    """The file's positions count if they are sound, and place more channels than the names do."""
    on_scalp = np.isin(recording.kinds, ["eeg", "csd"])
    on_head, on_sphere, ends = (
        _by_name(tuple(names), tuple(on_scalp.tolist()), *how).copy()
        for how in [(HEAD, False), (SPHERE, False), (SPHERE, True)]
    )
    stated = np.array([recording.positions.get(label, NOWHERE) for label in recording.labels])
    measured, notes = _sound(np.where(on_scalp[:, None], stated, np.nan))
    if is_placed(measured).any():
        measured, notes = _beside_names(measured, on_head, names, recording.frame)
    if (count := _count(measured)) < max(LEAST_PLACED, _count(on_head)):
        return Places(on_head, _unit(ends), _unit(on_sphere), notes)
    centred = measured - _sphere(measured)[0]
    return Places(
        measured,
        _unit(centred if count > _count(ends) else ends),
        _unit(centred + np.array([0, 0, CENTRE_HEIGHT]) if count > _count(on_head) else on_sphere),
        notes,
    )


def site_of(name: str, model: str) -> Floats:
    """In metres in the head's frame. NaN for a name that is no 10-05 site."""
    return _sites(model).get(channel_key(name), NOWHERE)


def is_placed(places: Floats) -> NDArray[np.bool_]:
    return ~np.isnan(places[:, 0])


def is_mostly_placed(places: Floats) -> bool:
    return _count(places) > len(places) / 2


@lru_cache(maxsize=30)  # a study's files mostly share their montage
def _by_name(names: tuple[str, ...], on_scalp: tuple[bool, ...], model: str, pairs: bool) -> Floats:
    points = np.full((len(names), 3), np.nan)
    rows = np.flatnonzero(on_scalp).tolist()
    if are_numbered_contacts([names[row] for row in rows]):
        return points
    for row in rows:
        key = channel_key(names[row])
        parts = re.split(r"[\s:_-]+", key) if pairs else [key]
        if is_placed(ends := np.array([site_of(part, model) for part in parts])).all():
            points[row] = ends[ends[:, 1].argmax()]
    midline = sum(channel_key(name).endswith("z") for name in compress(names, is_placed(points)))
    return points if midline > 1 or is_mostly_placed(points[rows]) else points * np.nan


def _sound(stated: Floats) -> tuple[Floats, list[Notice]]:
    """At the size of a head, whatever their unit. Nothing if they lie on none."""
    known = stated[is_placed(stated)]
    if len(known) < LEAST_PLACED:
        return stated * np.nan, []
    centre, radius = _sphere(known)
    depth = np.linalg.svd(known - known.mean(axis=0), compute_uv=False)[-1] / np.sqrt(len(known))
    misfit = np.median(np.abs(np.linalg.norm(known - centre, axis=1) - radius))
    are_apart = len(np.unique(known, axis=0)) > 0.9 * len(known)
    if not (are_apart and depth > LEAST_DEPTH * radius and misfit < MOST_MISFIT * radius):
        cause = "its electrodes' positions lie on no head, and are not used"
        return stated * np.nan, [Notice("positions_unsound", cause)]
    return stated if RADII[0] < radius < RADII[1] else stated * USUAL_RADIUS / radius, []


def _beside_names(
    measured: Floats, named: Floats, names: Sequence[str], frame: str
) -> tuple[Floats, list[Notice]]:
    """Where the two disagree the names win: the whole cap is turned, and then single channels."""
    both, notes = is_placed(measured) & is_placed(named), []
    if both.sum() < LEAST_PLACED / 2:
        cause = "the axes of its positions are not stated, and are taken as right, front and up"
        cure = "name the system in coordsystem.json"
        return measured, [Notice("frame_unstated", cause, cure)] if frame == UNSTATED else []
    centre, radius = _sphere(measured)
    sites = _unit(named - _sphere(np.array(list(_sites(HEAD).values())))[0])
    if np.median(_degrees(measured - centre, sites)[both]) > USUAL_DEGREES:
        left, _, right = np.linalg.svd(_unit(measured - centre)[both].T @ sites[both])
        measured = (measured - centre) @ left @ right + centre
        cause = "its positions disagree with its channels' names, which are taken as right"
        notes = [Notice("positions_disagree", cause)]
        if np.median(_degrees(measured - centre, sites)[both]) > USUAL_DEGREES:
            return measured * np.nan, notes
    if (astray := _degrees(measured - centre, sites) > MOST_DEGREES).any():
        lost = shorten([names[row] for row in np.flatnonzero(astray).tolist()])
        cause = f"channel {lost} has a position far from its name's site, and is put there"
        notes.append(Notice("position_astray", cause))
    return np.where(astray[:, None], centre + radius * sites, measured), notes


def _sphere(points: Floats) -> tuple[Floats, float]:
    """The centre and the radius, by least squares."""
    known = points[is_placed(points)]
    scale = np.abs(known - known.mean(axis=0)).max() or 1
    own = (known - known.mean(axis=0)) / scale
    fitted = np.linalg.lstsq(np.column_stack([2 * own, np.ones(len(own))]), (own**2).sum(axis=1))[0]
    radius = np.sqrt(fitted[3] + fitted[:3] @ fitted[:3])
    return known.mean(axis=0) + scale * fitted[:3], float(scale * radius)


def _degrees(points: Floats, directions: Floats) -> Floats:
    return np.degrees(np.arccos((_unit(points) * directions).sum(axis=1).clip(-1, 1)))


def _unit(points: Floats) -> Floats:
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def _count(places: Floats) -> int:
    return int(is_placed(places).sum())


@cache
def _sites(model: str) -> dict[str, Floats]:
    standard = mne.channels.make_standard_montage(model)
    places = standard.get_positions()["ch_pos"]
    to_head = mne.channels.compute_native_head_t(standard, verbose="error")
    return {
        channel_key(name): mne.transforms.apply_trans(to_head, place)
        for name, place in places.items()
    }
