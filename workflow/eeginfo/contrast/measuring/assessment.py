"""Spectra and model diagnostics of a prepared segment."""

import math

import numpy as np

from eeginfo.contrast.measuring.quality import Quality
from eeginfo.errors import NotComputable, collected_notes
from eeginfo.gaussian.order import bic_order
from eeginfo.gaussian.var import fit_var
from eeginfo.recordings.segment import Segment
from eeginfo.recordings.spectrum import band_share, power_spectra

ALPHA_HZ = (8, 13)


def assess(segment: Segment, max_order: int) -> Quality:
    frequencies, channel_power = power_spectra(segment.x, segment.sfreq)
    variances = np.linalg.svd(segment.x - segment.x.mean(axis=0), compute_uv=False) ** 2

    order = radius = math.nan
    with collected_notes() as notes:
        if segment.rank_problem:
            notes.append(segment.rank_problem)
        else:
            try:
                order = bic_order(segment.x, max_order)
                radius = fit_var(segment.x, order).spectral_radius()
            except NotComputable as reason:
                notes.append(str(reason))

    return Quality(
        segment.subject,
        segment.condition,
        segment.variant,
        bic_order=order,
        rank=segment.rank,
        spectral_radius=radius,
        pc1_variance=float(variances[0] / variances.sum()),
        alpha_share=band_share(frequencies, channel_power, *ALPHA_HZ),
        notes=notes + segment.notes,
        frequency_step=float(frequencies[1]),
        power=channel_power.mean(axis=1).tolist(),
    )
