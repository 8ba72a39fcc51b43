"""Low-passed, phase-randomised and noise epochs, as samples x channels. Needs only NumPy.

An epoch is transformed with its mirror image appended, so that its periodic extension has no jump.
"""

from functools import lru_cache

import numpy as np
from numpy.random import Generator

from eeginfo.arrays import Floats

# Up to this length, as in most trials, one matrix product is quicker than two transforms.
SHORT = 512


def slow_part(x: Floats, sfreq: float, top: float, samples: int) -> Floats:
    """Return x after a brick-wall low-pass at `top` Hz, resampled to `samples` samples.

    >>> time = (np.arange(200)[:, None] + 0.5) / 100
    >>> both = np.cos(2 * np.pi * 5 * time) + np.cos(2 * np.pi * 30 * time)
    >>> float(slow_part(both, 100, 20, samples=120).var().round(3))  # only the slow wave is left
    0.5
    """
    if len(x) <= SHORT:
        return _low_pass_matrix(len(x), sfreq, top, samples) @ x
    return _fourier_low_pass(x, sfreq, top, samples)


@lru_cache(maxsize=8)
def _low_pass_matrix(length: int, sfreq: float, top: float, samples: int) -> Floats:
    return _fourier_low_pass(np.eye(length), sfreq, top, samples)


def _fourier_low_pass(x: Floats, sfreq: float, top: float, samples: int) -> Floats:
    spectrum = _mirrored_spectrum(x)[: int(2 * len(x) * top / sfreq) + 1]
    return np.fft.irfft(spectrum, 2 * samples, axis=0)[:samples] * samples / len(x)


def made_independent(x: Floats, rng: Generator) -> Floats:
    """Return a surrogate that keeps each channel's spectrum, with independent random phases."""
    spectrum = _mirrored_spectrum(x - x.mean(axis=0))
    return np.fft.irfft(spectrum * np.exp(2j * np.pi * rng.random(spectrum.shape)), axis=0)[
        : len(x)
    ]


def shaped_noise(densities: Floats, sfreq: float, rng: Generator) -> Floats:
    """Return independent Gaussian noise channels with the given power spectral densities.

    `densities` is frequencies x channels, evenly spaced from 0 Hz to the Nyquist frequency. The
    result has one sample fewer than there are frequencies.
    """
    samples = len(densities) - 1
    white = np.fft.rfft(rng.standard_normal((2 * samples, densities.shape[1])), axis=0)
    return np.fft.irfft(white * np.sqrt(densities * sfreq / 2), axis=0)[:samples]


def _mirrored_spectrum(x: Floats) -> np.ndarray:
    return np.fft.rfft(np.concatenate([x, x[::-1]]), axis=0)
