"""How much noise of its own each channel has, from an electrode or from a muscle under it."""

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.reading.labels import channel_key
from eeginfo.recordings.segment import Segment
from eeginfo.series.skirts import butterworth_gain

# The band is 25 to 40 Hz, or lies in that proportion under the top of a narrower passband.
TOP_HZ, LOWER_SHARE = 40, 25 / 40
LEAST_GAIN = 0.2
# Directions with less than this share of the median one's variance come from a reference or an
# interpolation. They would make every channel look explained by the others.
EMPTY_DIRECTION = 0.01


def gain_of(segment: Segment, frequencies: Floats) -> Floats:
    """The share of power that the segment's filters let through."""
    filters = segment.passband, segment.stopbands, segment.filter_order
    return butterworth_gain(frequencies.clip(min=1e-9), segment.sfreq, *filters)


class NoiseMeter:
    """Takes the epochs of one recording and variant."""

    def __init__(self) -> None:
        self._products: Floats | float = 0.0
        self._count = 0
        self._keys: list[str] = []

    def add(self, segment: Segment) -> None:
        x, sfreq = segment.x, segment.sfreq
        frequencies = np.fft.rfftfreq(len(x), 1 / sfreq).astype(float)
        gain, top = (
            gain_of(segment, frequencies),
            min(TOP_HZ, segment.passband[1] or TOP_HZ, 0.45 * sfreq),
        )
        inside = (frequencies >= LOWER_SHARE * top) & (frequencies <= top) & (gain > LEAST_GAIN)
        taper = np.sin(np.pi * (np.arange(len(x)) + 0.5) / len(x))[:, None]
        waves = np.fft.rfft((x - x.mean(axis=0)) * taper, axis=0)[inside]
        waves /= np.sqrt(gain[inside, None] * sfreq / 2 * (taper**2).sum())
        self._products = self._products + (waves.conj().T @ waves).real
        self._count += len(waves)
        self._keys = list(map(channel_key, segment.channels))

    def densities(self) -> dict[str, float]:
        """In µV²/Hz before the filters: what no other channel explains."""
        if not self._count:
            return {}
        variances, directions = np.linalg.eigh(np.divide(self._products, self._count))
        # With more channels than frequencies, only as many directions can hold anything.
        usual = np.median(variances[-2 * self._count :])
        full = variances > EMPTY_DIRECTION * usual
        precision = (directions[:, full] ** 2 / variances[full]).sum(axis=1)
        # Each channel that helps to explain another takes one degree of freedom from it.
        kept = max(0.1, 1 - (full.sum() - 1) / (2 * self._count))
        own = np.divide(1, precision * kept, out=np.zeros_like(precision), where=precision > 0)
        return dict(zip(self._keys, own.tolist(), strict=True))
