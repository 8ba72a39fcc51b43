"""How much noise of its own each channel has, from an electrode or from a muscle under it."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.recordings.io.labels import channel_key
from eeginfo.recordings.segment import Segment
from eeginfo.series.skirts import butterworth_gain

# In Hz. Electrodes and muscles each have a spectrum of their own, so each band is taken apart.
BAND_STARTS = np.array([0, 4, 8, 13, 20, 28, 40, 64, 128])
LEAST_GAIN = 0.2
# Directions with less than this share of the median one's variance come from a reference or an
# interpolation. They would make every channel look explained by the others.
EMPTY_DIRECTION = 0.01


def gain_of(segment: Segment, frequencies: Floats) -> Floats:
    """The share of power that the segment's filters let through."""
    filters = segment.passband, segment.stopbands, segment.filter_order
    return butterworth_gain(frequencies.clip(min=1e-9), segment.sfreq, *filters)


def band_of(frequencies: Floats) -> NDArray[np.intp]:
    return np.searchsorted(BAND_STARTS, frequencies, side="right") - 1


class NoiseMeter:
    """Takes the epochs of one recording and variant."""

    def __init__(self) -> None:
        self._products: dict[int, Floats] = {}
        self._counts: Counter[int] = Counter()
        self._keys: list[str] = []

    def add(self, segment: Segment) -> None:
        x, sfreq = segment.x, segment.sfreq
        frequencies = np.fft.rfftfreq(len(x), 1 / sfreq).astype(float)
        gain = gain_of(segment, frequencies)
        inside = (gain > LEAST_GAIN) & (frequencies > 0)
        taper = np.sin(np.pi * (np.arange(len(x)) + 0.5) / len(x))[:, None]
        waves = np.fft.rfft((x - x.mean(axis=0)) * taper, axis=0)[inside]
        waves /= np.sqrt(gain[inside, None] * sfreq / 2 * (taper**2).sum())
        bands = band_of(frequencies[inside])
        for band in np.unique(bands).tolist():
            own = waves[bands == band]
            self._products[band] = self._products.get(band, 0) + (own.conj().T @ own).real
            self._counts[band] += len(own)
        self._keys = list(map(channel_key, segment.channels))

    def densities(self) -> dict[str, list[float]]:
        """By channel and band, in µV²/Hz before the filters: what no other channel explains."""
        own = np.zeros((len(self._keys), len(BAND_STARTS)))
        for band, count in self._counts.items():
            own[:, band] = _unexplained(self._products[band] / count, freedom=2 * count)
        return dict(zip(self._keys, own.tolist(), strict=True))


def _unexplained(covariance: Floats, freedom: int) -> Floats:
    variances, directions = np.linalg.eigh(covariance)
    # With more channels than degrees of freedom, only as many directions can hold anything.
    full = variances > EMPTY_DIRECTION * np.median(variances[-freedom:])
    precision = (directions[:, full] ** 2 / variances[full]).sum(axis=1)
    # Each channel that helps to explain another takes one degree of freedom from it.
    kept = max(0.1, 1 - (full.sum() - 1) / freedom)
    return np.divide(1, precision * kept, out=np.zeros_like(precision), where=precision > 0)
