"""The weights that MNE-Python derives from the electrodes' places."""

import mne
import numpy as np

from eeginfo.arrays import Floats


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
