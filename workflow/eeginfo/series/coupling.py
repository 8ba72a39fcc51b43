"""Coherence, dwPLI and orthogonalised envelope correlation between all pairs of channels."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats, as_signals, is_flat, without
from eeginfo.core.kernels import summing_kernel
from eeginfo.errors import NotComputable
from eeginfo.series.skirts import Passband, Stopbands

Waves = NDArray[np.complex128]

# With one window coherence is 1, and with two dwPLI is 1 or -1.
LEAST_WINDOWS = 3
# The envelope kernel takes this many samples at a time, so that they stay in the CPU cache.
BLOCK = 256
# A lagged component that is relatively smaller than this is rounding error.
ROUNDING = 1e-10


def check_band(
    band: Sequence[float], sfreq: float, passband: Passband, stopbands: Stopbands
) -> None:
    """Raise NotComputable unless `band` is valid, below Nyquist, and not removed by a filter."""
    if (
        np.shape(band) != (2,)
        or np.asarray(band).dtype.kind not in "iuf"
        or not 0 < band[0] < band[1]
    ):
        raise NotComputable(
            f"band must be two rising frequencies above 0, as in [8, 13], not {band}"
        )
    low, high = band
    name = f"{low:g}–{high:g} Hz"
    if high >= sfreq / 2:
        raise NotComputable(f"{name} is not below the Nyquist frequency, {sfreq / 2:g} Hz")
    if low < (passband[0] or 0) or high > (passband[1] or np.inf):
        raise NotComputable(f"{name} reaches past the passband")
    if any(lower <= low and high <= upper for lower, upper in stopbands):
        raise NotComputable(f"{name} was removed by a stopband")


def band_waves(x: Floats, sfreq: float, band: Sequence[float], seconds: float) -> Waves:
    """Return the Fourier coefficients within `band`, as bins x windows x channels.

    The Hann windows last `seconds` and do not overlap. x is samples x channels, or epochs x samples
    x channels.
    """
    epochs = np.asarray(x)[None] if np.ndim(x) == 2 else np.asarray(x)
    size = round(seconds * sfreq)
    as_signals(epochs.reshape(-1, epochs.shape[2]), min_channels=2, more_samples=False)
    count = epochs.shape[1] // size if size > 2 else 0
    if len(epochs) * count < LEAST_WINDOWS:
        raise NotComputable(
            f"needs {LEAST_WINDOWS} windows of {seconds:g} s, and the epochs hold "
            f"{len(epochs) * count}; take longer or more epochs"
        )
    frequencies = np.arange(size // 2 + 1) * sfreq / size
    bins = np.flatnonzero((frequencies >= band[0] - 1e-9) & (frequencies <= band[1] + 1e-9))
    if not bins.size:
        raise NotComputable(f"windows of {seconds:g} s have no frequency in the band")
    angles = 2 * np.pi * np.outer(bins, np.arange(size)) / size
    basis = np.vstack([np.cos(angles), -np.sin(angles)]) * np.hanning(size)
    basis -= basis.mean(axis=1, keepdims=True)  # equivalent to demeaning each window
    parts = basis @ epochs[:, : count * size].reshape(-1, size, epochs.shape[2])
    return (parts[:, : len(bins)] + 1j * parts[:, len(bins) :]).swapaxes(0, 1)


def coherence(waves: Waves) -> Floats:
    """Return the magnitude coherence of `band_waves`, averaged over bins: channels x channels."""
    cross = np.abs(waves.swapaxes(1, 2) @ waves.conj())
    amplitudes = np.sqrt(np.diagonal(cross, axis1=1, axis2=2)).clip(min=np.finfo(float).tiny ** 0.5)
    return (cross / (amplitudes[:, :, None] * amplitudes[:, None])).mean(axis=0)


def debiased_wpli(waves: Waves) -> Floats:
    """Return the debiased squared wPLI of `band_waves`, averaged over bins: channels x channels.

    A pair without any phase lag has 0.
    """
    rows = waves.swapaxes(1, 2)
    result = np.zeros((waves.shape[2],) * 2)
    _sum_lag_indices(np.ascontiguousarray(rows.real), np.ascontiguousarray(rows.imag), result)
    return (result + result.T) / len(waves)


def envelope_correlations(real: Floats, imaginary: Floats) -> Floats:
    """Return the absolute orthogonalised envelope correlations, as channels x channels.

    The arguments are the two parts of the analytic signals, channels x samples. Both directions of
    a pair are averaged, and a pair without any phase lag has 0.
    """
    sums = np.zeros((3, len(real), len(real)))
    moments = np.zeros((2, len(real)))
    _sum_orthogonal_parts(real, imaginary, np.empty((len(real), BLOCK)), sums, moments)
    means, powers = moments / real.shape[1]
    orthogonal_means, squares, products = sums / real.shape[1]
    variances = squares - orthogonal_means**2
    covariances = products + products.T - orthogonal_means * means
    has_lag = variances > ROUNDING**2 * powers[:, None]
    scale = np.sqrt(np.where(has_lag, variances, 0) * (powers - means**2).clip(min=0))
    correlations = np.abs(np.divide(covariances, scale, out=np.zeros_like(scale), where=scale > 0))
    return (correlations + correlations.T) / 2


def partner_means(pairs: Floats, x: Floats) -> Floats:
    """Return each channel's mean of `pairs` over the other channels that are not flat in x."""
    flat = is_flat(np.reshape(x, (-1, len(pairs))))
    partners = np.count_nonzero(~flat) - 1
    if partners < 1:
        raise NotComputable("needs at least 2 channels that are not flat")
    return without((pairs - np.diag(np.diag(pairs))) @ ~flat / partners, flat, "it is flat")


@summing_kernel
def _sum_lag_indices(real: Floats, imaginary: Floats, result: Floats) -> None:
    """Add each bin's dwPLI to the lower triangle of `result`, from bins x channels x windows."""
    for bin_ in range(len(real)):
        re, im = real[bin_], imaginary[bin_]
        for a in range(len(re)):
            for b in range(a):
                total = magnitudes = squares = in_phase = 0.0
                for window in range(re.shape[1]):
                    lag = im[a, window] * re[b, window] - re[a, window] * im[b, window]
                    total += lag
                    magnitudes += abs(lag)
                    squares += lag * lag
                    in_phase += abs(re[a, window] * re[b, window] + im[a, window] * im[b, window])
                if magnitudes > ROUNDING * in_phase and magnitudes**2 > squares:
                    result[a, b] += (total**2 - squares) / (magnitudes**2 - squares)


@summing_kernel
def _sum_orthogonal_parts(
    real: Floats, imaginary: Floats, inverse: Floats, sums: Floats, moments: Floats
) -> None:
    """Accumulate the sums over time from which the envelope correlations follow.

    Let p = |Im(a b*)| / |b| be the part of channel a orthogonal to channel b. `sums[:, a, b]` gets
    the sums of p, p² and p |b|; the last is symmetric, so only b < a is filled. `moments[:, a]`
    gets the sums of |a| and |a|². `inverse` is workspace for one block of 1 / |a|.
    """
    for first in range(0, real.shape[1], BLOCK):
        block = slice(first, first + BLOCK)
        for a in range(len(real)):
            re_a, im_a, inverse_a = real[a, block], imaginary[a, block], inverse[a]
            envelopes = powers = 0.0
            for time in range(len(re_a)):
                power = re_a[time] ** 2 + im_a[time] ** 2
                envelope = np.sqrt(power)
                inverse_a[time] = 1 / envelope if envelope > 0 else 0
                envelopes, powers = envelopes + envelope, powers + power
            moments[0, a] += envelopes
            moments[1, a] += powers
            for b in range(a):
                re_b, im_b, inverse_b = real[b, block], imaginary[b, block], inverse[b]
                sum_a = sum_b = squares_a = squares_b = product = 0.0
                for time in range(len(re_a)):
                    cross = abs(im_a[time] * re_b[time] - re_a[time] * im_b[time])
                    part_a, part_b = cross * inverse_b[time], cross * inverse_a[time]
                    sum_a, sum_b, product = sum_a + part_a, sum_b + part_b, product + cross
                    squares_a, squares_b = squares_a + part_a * part_a, squares_b + part_b * part_b
                sums[0, a, b] += sum_a
                sums[0, b, a] += sum_b
                sums[1, a, b] += squares_a
                sums[1, b, a] += squares_b
                sums[2, a, b] += product
