"""Spectra and model diagnostics of a prepared segment."""

from typing import Any

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.errors import NotComputable, collected_notes
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.var import fit_var
from eeginfo.recordings.segment import Segment

ALPHA_HZ = (8, 13)
WELCH_SECONDS = 2
# A record is oversampled when this share of its frequencies lies 60 dB under the EEG band's power.
EMPTY_SHARE = 0.2
EMPTY_LEVEL = 1e-6
EEG_BAND_TOP_HZ = 30


def power_spectrum(x: Floats, sfreq: float) -> tuple[Floats, Floats]:
    """Frequencies, and Welch's power density averaged over channels."""
    window = min(len(x), round(WELCH_SECONDS * sfreq))
    frequencies, power = signal.welch(x, sfreq, nperseg=window, axis=0)
    return frequencies, power.mean(axis=1)


def assess(segment: Segment, max_order: int) -> dict[str, Any]:
    frequencies, power = power_spectrum(segment.x, segment.sfreq)
    alpha = (frequencies >= ALPHA_HZ[0]) & (frequencies <= ALPHA_HZ[1])
    variances = np.linalg.svd(segment.x - segment.x.mean(axis=0), compute_uv=False) ** 2

    order = radius = None
    with collected_notes() as notes:
        if segment.rank_problem:
            notes.append(segment.rank_problem)
        else:
            try:
                order = bic_order(segment.x, max_order)
                radius = fit_var(segment.x, order).spectral_radius()
            except NotComputable as reason:
                notes.append(str(reason))

    empty = power < EMPTY_LEVEL * power[frequencies <= EEG_BAND_TOP_HZ].mean()
    if empty.mean() > EMPTY_SHARE:
        notes.append(
            f"oversampled: much of the spectrum below {segment.sfreq / 2:g} Hz is empty. That "
            f"inflates ψ and drives the BIC order toward its cap of {max_order}; downsample with "
            "`resample`, to about twice the highest frequency kept (see figure_spectra)"
        )
    return {
        **segment.key,
        "bic_order": order,
        "rank": segment.rank,
        "spectral_radius": radius,
        "pc1_variance": float(variances[0] / variances.sum()),
        "alpha_share": float(power[alpha].sum() / power.sum()),
        "notes": notes,
        "frequency_step": float(frequencies[1]),
        "power": power.tolist(),
    }
