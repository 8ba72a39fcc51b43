"""Relative spectral power in frequency bands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError
from eeginfo.recordings.segment import Segment
from eeginfo.series.welch import power_spectra


@dataclass(frozen=True)
class Power:
    """One subject's relative power. `shares` maps each band to one value for each channel."""

    subject: str
    condition: str
    shares: dict[str, list[float]]
    notes: list[Notice]


def measure_power(segment: Segment, bands: Mapping[str, Sequence[float]]) -> Power:
    """Return a segment's relative power, with a notice for each band past the Nyquist frequency."""
    power = relative_power(segment.x, segment.sfreq, bands)
    notes = [
        Notice(
            "band_skipped",
            f"the power band {band} reaches past the Nyquist frequency, and is skipped",
        )
        for band in bands
        if band not in power
    ]
    shares = {band: values.tolist() for band, values in power.items()}
    return Power(segment.subject, segment.condition, shares, notes)


def relative_power(
    x: Floats, sfreq: float, bands: Mapping[str, Sequence[float]]
) -> dict[str, Floats]:
    """Return each channel's Welch power in each band, as a share of its power in all the bands.

    A band includes its lower edge only. Bands that reach past the Nyquist frequency are left out.
    """
    frequencies, power = power_spectra(x, sfreq)
    masks = {
        name: (frequencies >= low) & (frequencies < high)
        for name, (low, high) in bands.items()
        if high <= sfreq / 2
    }
    if empty := [name for name, mask in masks.items() if not mask.any()]:
        raise InputError(
            f"the band {', '.join(empty)} holds no frequency of the spectrum, whose step is "
            f"{frequencies[1]:g} Hz. Widen it in `networks.band_edges`."
        )
    if len(masks) < 2:
        raise InputError(f"`networks.power_bands` needs two bands below {sfreq / 2:g} Hz.")
    total = power[np.any(list(masks.values()), axis=0)].sum(axis=0)
    return {name: power[mask].sum(axis=0) / total for name, mask in masks.items()}
