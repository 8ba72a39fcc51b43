"""Simulated EEG that an ICA can unmix, which it cannot do with Gaussian sources."""

import numpy as np
from scipy import signal

from artefacts import CAP, MONTAGE, field

SFREQ = 200


def bursty_brain(rng, seconds=60):
    """Return 18 sources that wax and wane, of which one is a 10 Hz rhythm at the back."""
    samples = seconds * SFREQ
    centres = [site for site in CAP if site not in ("Fp1", "Fp2")]
    envelopes = np.exp(0.7 * rng.normal(size=(4 * seconds, len(centres)))).repeat(
        SFREQ // 4, axis=0
    )
    sources = signal.lfilter([1], [1, -0.9], envelopes * rng.normal(size=envelopes.shape), axis=0)
    time = np.arange(samples) / SFREQ
    rhythm = 25 * np.sin(2 * np.pi * 10 * time) * np.sin(2 * np.pi * 0.13 * time) ** 4
    x = 1.5 * sources @ [field(CAP, _direction(site), 0.5) for site in centres]
    x += np.outer(rhythm, field(CAP, [0, -1, 0.1], 0.6))
    return x + 0.3 * rng.normal(size=x.shape)


def _direction(site):
    return MONTAGE[site] / np.linalg.norm(MONTAGE[site])
