"""Power spectra, and what they say about the sampling rate."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.series.welch import power_density

WELCH_SECONDS = 2
# A record is oversampled when this share of its frequencies lies 60 dB under the EEG band's power.
EMPTY_SHARE = 0.2
EMPTY_LEVEL = 1e-6
EEG_BAND_TOP_HZ = 30


def power_spectra(x: Floats, sfreq: float) -> tuple[Floats, Floats]:
    """Frequencies, and Welch's power density of each channel."""
    window = min(len(x), round(WELCH_SECONDS * sfreq))
    power = power_density(x, sfreq, window)[1].T
    return np.fft.rfftfreq(window, 1 / sfreq).astype(float), power


def band_share(frequencies: Floats, power: Floats, low: float, high: float) -> float:
    """Of the power of all channels together, edges included."""
    return float(power[(frequencies >= low) & (frequencies <= high)].sum() / power.sum())


def is_oversampled(x: Floats, sfreq: float) -> bool:
    # Noise on the reference fills the gap in every channel, but in only one of these directions.
    directions = np.linalg.svd(np.diff(x, n=4, axis=0), full_matrices=False).Vh
    frequencies, power = power_spectra(x @ directions.T, sfreq)
    empty = power < EMPTY_LEVEL * power[frequencies <= EEG_BAND_TOP_HZ].mean(axis=0)
    return bool(np.median(empty.mean(axis=0)) > EMPTY_SHARE)
