"""Detect oversampling: a spectrum that is empty well below the Nyquist frequency."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice
from eeginfo.series.welch import power_spectra

# A record is oversampled when this share of its frequencies lies 60 dB under the EEG band's power.
EMPTY_SHARE = 0.2
EMPTY_LEVEL = 1e-6
EEG_BAND_TOP_HZ = 30
OVERSAMPLED = Notice(
    "oversampled",
    "oversampled: much of the spectrum below the Nyquist frequency is empty, which inflates ψ and "
    "drives the BIC order toward its cap",
    "downsample with `resample`, to about twice the highest frequency kept (see figure_spectra)",
)


def is_oversampled(x: Floats, sfreq: float) -> bool:
    """Return whether much of the spectrum is empty in the median spatial component of x.

    x is samples x channels. The components are the principal axes of its high frequencies: noise
    on the reference fills the empty band in every channel, but in only one component.
    """
    directions = np.linalg.svd(np.diff(x, n=4, axis=0), full_matrices=False).Vh
    frequencies, power = power_spectra(x @ directions.T, sfreq)
    empty = power < EMPTY_LEVEL * power[frequencies <= EEG_BAND_TOP_HZ].mean(axis=0)
    return bool(np.median(empty.mean(axis=0)) > EMPTY_SHARE)
