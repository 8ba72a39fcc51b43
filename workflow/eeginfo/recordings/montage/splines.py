"""MNE-Python's spherical-spline interpolation and surface Laplacian, as weight matrices."""

import mne
import numpy as np

from eeginfo.arrays import Floats


def interpolation_weights(good: Floats, bad: Floats, others: Floats) -> Floats:
    """Return the good x bad weights of spherical-spline interpolation (Perrin et al. 1989).

    The arguments are positions, each channels x 3. `others` only help to fit the head's sphere.
    """
    with mne.use_log_level("error"):
        raw = _identity_raw(np.vstack([good, bad, others]))
        raw.info["bads"] = raw.ch_names[len(good) :]
        return raw.interpolate_bads().get_data()[len(good) : len(good) + len(bad), : len(good)].T


def laplacian_weights(positions: Floats) -> Floats:
    """Return the matrix from potentials in µV (rows) to current source density in µV/cm²."""
    with mne.use_log_level("error"):
        csd = mne.preprocessing.compute_current_source_density(_identity_raw(positions))
    return csd.get_data().T / 1e4


def _identity_raw(positions: Floats) -> mne.io.BaseRaw:
    """Return a Raw of the identity matrix, which a linear operation turns into its weights."""
    names = list(map(str, range(len(positions))))
    raw = mne.io.RawArray(np.eye(len(positions)), mne.create_info(names, 1.0, "eeg"))
    return raw.set_montage(
        mne.channels.make_dig_montage(dict(zip(names, positions, strict=True)), coord_frame="head")
    )
