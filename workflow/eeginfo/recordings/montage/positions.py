"""Where channels lie on the scalp, and the weights that MNE-Python derives from that."""

import re
from collections.abc import Sequence
from functools import cache

import mne
import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.recordings.reading.labels import channel_key
from eeginfo.recordings.reading.recording import Recording

# Splines over fewer electrodes are guesses.
LEAST_PLACED = 8
NOWHERE = np.full(3, np.nan)
# The 10-05 sites on an average head, and on a sphere.
HEAD, SPHERE = "colin27_1005", "spherical_1005"


def site_of(name: str, model: str) -> Floats:
    """In metres in the head's frame. NaN for a name that is no 10-05 site."""
    return _sites(model).get(channel_key(name), NOWHERE)


def places_of(recording: Recording, names: Sequence[str], indices: Sequence[int]) -> Floats:
    """In metres, or NaN. From the file if it places more channels than their 10-05 names do."""
    named = _by_name(HEAD, recording, names, indices)
    measured = _measured(recording, indices)
    return measured if _count(measured) >= max(LEAST_PLACED, _count(named)) else named


def directions_of(recording: Recording, names: Sequence[str], indices: Sequence[int]) -> Floats:
    """Unit vectors from the head's centre. A bipolar pair lies at its more frontal end."""
    points = _by_name(SPHERE, recording, names, indices, pairs=True)
    measured = _measured(recording, indices)
    if _count(measured) >= max(LEAST_PLACED, _count(points) + 1):
        with mne.use_log_level("error"):
            info = _identity(measured[is_placed(measured)]).info
            points = measured - mne.bem.fit_sphere_to_headshape(info, units="m")[1]
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def is_placed(places: Floats) -> NDArray[np.bool_]:
    return ~np.isnan(places[:, 0])


def is_mostly_placed(places: Floats) -> bool:
    """Caps and grids that number their electrodes A1 to D32 share a few names with the sites."""
    return _count(places) > len(places) / 2


def interpolation_weights(good: Floats, bad: Floats, others: Floats) -> Floats:
    """Good x bad: the spherical splines of Perrin et al. (1989). `others` only shape the head."""
    with mne.use_log_level("error"):
        raw = _identity(np.vstack([good, bad, others]))
        raw.info["bads"] = raw.ch_names[len(good) :]
        return raw.interpolate_bads().get_data()[len(good) : len(good) + len(bad), : len(good)].T


def laplacian_weights(places: Floats) -> Floats:
    """From potentials in µV (rows) to current source density in µV/cm² (columns)."""
    with mne.use_log_level("error"):
        return (
            mne.preprocessing.compute_current_source_density(_identity(places)).get_data().T / 1e4
        )


def _identity(places: Floats) -> mne.io.BaseRaw:
    """A linear step turns this recording into its own matrix."""
    names = list(map(str, range(len(places))))
    raw = mne.io.RawArray(np.eye(len(places)), mne.create_info(names, 1.0, "eeg"))
    return raw.set_montage(
        mne.channels.make_dig_montage(dict(zip(names, places, strict=True)), coord_frame="head")
    )


def _count(places: Floats) -> int:
    return int(is_placed(places).sum())


def _measured(recording: Recording, indices: Sequence[int]) -> Floats:
    return np.array(
        [
            recording.positions.get(recording.labels[i], NOWHERE)
            if recording.kinds[i] == "eeg"
            else NOWHERE
            for i in indices
        ]
    )


def _by_name(
    model: str,
    recording: Recording,
    names: Sequence[str],
    indices: Sequence[int],
    pairs: bool = False,
) -> Floats:
    points = np.full((len(indices), 3), np.nan)
    electrodes = [row for row, index in enumerate(indices) if recording.kinds[index] == "eeg"]
    for row in electrodes:
        key = channel_key(names[indices[row]])
        ends = np.array(
            [site_of(end, model) for end in (re.split(r"[\s:_-]+", key) if pairs else [key])]
        )
        if is_placed(ends).all():
            points[row] = ends[ends[:, 1].argmax()]
    return points if is_mostly_placed(points[electrodes]) else points * np.nan


@cache
def _sites(model: str) -> dict[str, Floats]:
    standard = mne.channels.make_standard_montage(model)
    places = standard.get_positions()["ch_pos"]
    to_head = mne.channels.compute_native_head_t(standard, verbose="error")
    return {
        channel_key(name): mne.transforms.apply_trans(to_head, place)
        for name, place in places.items()
    }
