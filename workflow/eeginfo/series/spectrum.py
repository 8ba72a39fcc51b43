"""Each channel's Welch spectrum and its summaries: entropy, band power, quantiles and peak."""

import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.core.sharing import shared
from eeginfo.errors import MeasureWarning, NotComputable
from eeginfo.series.skirts import Passband, Stopbands, power_gain
from eeginfo.series.welch import power_density

WINDOW_SECONDS = 2
LOWEST_HZ, HIGHEST_HZ = 1, 45
# Power this far under a channel's strongest bin is rounding error.
NO_POWER = 1e-20
# A peak is not looked for where the filters leave less of the power than this.
PEAK_GAIN = 0.5


@dataclass(frozen=True)
class Spectrum:
    """Each channel's power spectral density, and which channels are flat."""

    frequencies: Floats
    power: Floats  # channels x frequencies
    flat: NDArray[np.bool_]

    def between(self, low: float, high: float) -> NDArray[np.bool_]:
        return (self.frequencies >= low) & (self.frequencies <= high)

    def floor(self) -> Floats:
        """Return each channel's power level below which a bin is rounding error."""
        return NO_POWER * self.power.max(axis=1)

    def marked(self, values: Floats, lacking: NDArray[np.bool_], reason: str) -> Floats:
        """Return `values` with NaN and a note for flat channels and for those in `lacking`."""
        return without(without(values, self.flat, "it is flat"), lacking & ~self.flat, reason)


@shared
def welch(x: ArrayLike, sfreq: float) -> Spectrum:
    """Return the power spectral density from demeaned 2 s Hann windows that overlap by half."""
    signals = as_signals(x, more_samples=False)
    if not 2 * LOWEST_HZ < sfreq < np.inf:
        raise NotComputable(f"needs a sampling rate above {2 * LOWEST_HZ} Hz, got {sfreq:g}")
    size = round(WINDOW_SECONDS * sfreq)
    if len(signals) < size:
        raise NotComputable(f"needs at least {WINDOW_SECONDS} s for one window of the spectrum")
    covered = len(signals) - (len(signals) - size) % (size - size // 2)
    frequencies, power = power_density(signals, sfreq, size)
    return Spectrum(frequencies, power, is_flat(signals[:covered]))


def spectral_entropy(x: ArrayLike, sfreq: float) -> Floats:
    """Return each channel's entropy of relative power at 1 to 45 Hz, normalised to [0, 1]."""
    _, shares = _relative_power(x, sfreq)
    terms = shares * np.log(np.where(shares > 0, shares, 1))
    return -terms.sum(axis=1) / np.log(shares.shape[1])


def quantile_frequency(x: ArrayLike, sfreq: float, share: float) -> Floats:
    """Return the frequency at which each channel's power from 1 Hz up first reaches `share`."""
    if not 0 < share < 1:
        raise NotComputable(f"the share must lie between 0 and 1, got {share:g}")
    frequencies, shares = _relative_power(x, sfreq)
    # The margin keeps rounding, and so the units, from deciding an exact tie.
    reached = shares.cumsum(axis=1) >= share - 1e-12
    return np.where(reached.any(axis=1), frequencies[reached.argmax(axis=1)], np.nan)


def band_power(
    x: ArrayLike, sfreq: float, low: float, high: float, passband: Passband, stopbands: Stopbands
) -> Floats:
    """Return each channel's power from `low` to `high` Hz, as a share of that at 1 to 45 Hz.

    The lower edge is included, and the upper edge only if it is 45 Hz, so adjacent bands sum to 1.
    """
    band = f"{low:g}–{high:g} Hz"
    _check_below_nyquist(low, high, sfreq)
    start, end = passband[0] or 0, passband[1] or np.inf
    if high <= start or low >= end:
        raise NotComputable(f"{band} lies outside the passband")
    frequencies, shares = _relative_power(x, sfreq)
    if start > low or end < high or any(lower < high and upper > low for lower, upper in stopbands):
        _warn(f"the filters removed some or all of {band}; this is the share of what they left")
    inside = (frequencies >= low) & ((frequencies < high) | (high == HIGHEST_HZ))
    return shares @ inside  # a product keeps the NaN of a channel without shares


def peak_frequency(
    x: ArrayLike, sfreq: float, low: float, high: float, passband: Passband, stopbands: Stopbands
) -> Floats:
    """Return the frequency of each channel's highest local maximum from `low` to `high` Hz."""
    band = f"{low:g}–{high:g} Hz"
    spectrum = welch(x, sfreq)
    _check_below_nyquist(low, high, sfreq)
    bins = np.flatnonzero(spectrum.between(low, high)[1:-1]) + 1
    if not bins.size:
        raise NotComputable(f"{band} holds no bin of the spectrum")
    passed = power_gain(spectrum.frequencies[bins], sfreq, passband, stopbands) >= PEAK_GAIN
    if passed.mean() <= 0.5:
        raise NotComputable(f"the filters removed most of {band}")
    if not passed.all():
        _warn(f"the filters removed part of {band}; this is the highest peak in the rest")
    bins = bins[passed]
    power = spectrum.power
    neighbours = np.maximum(power[:, bins - 1], power[:, bins + 1]) + spectrum.floor()[:, None]
    peaks = np.where(power[:, bins] > neighbours, power[:, bins], 0)
    values = spectrum.frequencies[bins[peaks.argmax(axis=1)]]
    return spectrum.marked(values, peaks.max(axis=1) == 0, f"its spectrum has no peak at {band}")


def _relative_power(x: ArrayLike, sfreq: float) -> tuple[Floats, Floats]:
    """Return the frequencies from 1 to 45 Hz, and each bin's share of the channel's power there.

    A channel that is flat or has no power in that range gets NaN.
    """
    spectrum = welch(x, sfreq)
    inside = spectrum.between(LOWEST_HZ, HIGHEST_HZ)
    band = f"{LOWEST_HZ}–{HIGHEST_HZ} Hz"
    if inside.sum() < 2:
        raise NotComputable(f"{band} lies past the Nyquist frequency, {sfreq / 2:g} Hz")
    if sfreq / 2 < HIGHEST_HZ:
        _warn(f"taken from {LOWEST_HZ} Hz to the Nyquist frequency, {sfreq / 2:g} Hz, not {band}")
    power = spectrum.power[:, inside]
    total = power.sum(axis=1)
    total = spectrum.marked(total, total <= spectrum.floor(), f"it has no power at {band}")
    return spectrum.frequencies[inside], power / total[:, None]


def _check_below_nyquist(low: float, high: float, sfreq: float) -> None:
    if high > sfreq / 2:
        raise NotComputable(
            f"{low:g}–{high:g} Hz reaches past the Nyquist frequency, {sfreq / 2:g} Hz"
        )


def _warn(text: str) -> None:
    warnings.warn(text, MeasureWarning, stacklevel=3)
