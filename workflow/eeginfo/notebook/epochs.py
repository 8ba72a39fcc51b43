"""From what a notebook holds to the segments that measures run on."""

import math
from typing import Any

import numpy as np

from eeginfo.arrays import Floats, is_flat, refuse_masked
from eeginfo.errors import NotComputable
from eeginfo.notebook.inputs import brain_channels, is_a, samples_of
from eeginfo.recordings.checking.rank import dependence
from eeginfo.recordings.segment import Dependence, Segment


def segments_of(data: Any, sfreq: float | None) -> list[Segment]:
    passband: list[float | None] = [None, None]
    if is_a(data, "mne.io", "BaseRaw") or is_a(data, "mne.epochs", "BaseEpochs"):
        own = data.info["sfreq"]
        if sfreq is not None and not math.isclose(sfreq, own):
            raise ValueError(f"sfreq is {sfreq:g}, but the data have {own:g} Hz. Leave it out.")
        sfreq, (epochs, names) = own, _from_mne(data)
        low, high = data.info["highpass"], data.info["lowpass"]
        passband = [low or None, high if high < own / 2 else None]
    else:
        refuse_masked(data)
        epochs = [samples_of(epoch) for epoch in (data if np.ndim(data) == 3 else [data])]
        names = list(map(str, getattr(data, "columns", [])))
    if sfreq is None or not 0 < sfreq < math.inf:
        raise ValueError(f"sfreq is {sfreq}. Give the sampling rate in Hz, as in sfreq=250.")
    if not epochs or not epochs[0].size:
        raise NotComputable("there are no samples")
    if np.iscomplexobj(epochs[0]):
        raise NotComputable("the data are complex numbers")
    names = names or [str(number + 1) for number in range(epochs[0].shape[1])]
    if len(set(names)) < len(names):
        raise NotComputable("two channels have one name")
    return [_segment(x, float(sfreq), names, passband) for x in epochs]


def _from_mne(data: Any) -> tuple[list[Floats], list[str]]:
    if is_a(data, "mne.io", "BaseRaw"):
        x, names = brain_channels(data)
        return [x], names
    import mne  # loaded already, or the data could not exist

    epochs = data.get_data(verbose="error")
    if not len(epochs):
        raise NotComputable("every epoch was dropped")
    x, names = brain_channels(mne.io.RawArray(np.hstack(list(epochs)), data.info, verbose="error"))
    return np.split(x, len(epochs)), names


def _segment(x: Floats, sfreq: float, names: list[str], passband: list[float | None]) -> Segment:
    """Where the rank cannot be judged, each measure names the fault itself."""
    is_sound = len(x) > len(names) and np.isfinite(x).all() and not is_flat(x).any()
    found = dependence(x, x, names) if is_sound else Dependence(len(names))
    x = np.ascontiguousarray(x)
    return Segment(x=x, sfreq=sfreq, dependence=found, channels=names, passband=passband)
