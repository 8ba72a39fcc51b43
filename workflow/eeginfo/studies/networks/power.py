"""Relative power in bands."""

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
    """`shares` has each channel's, by band."""

    subject: str
    condition: str
    shares: dict[str, list[float]]
    notes: list[Notice]


def measure_power(segment: Segment, bands: Mapping[str, Sequence[float]]) -> Power:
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
    """Each channel's share in each band of its power in all of them, for bands below Nyquist."""
    frequencies, power = power_spectra(x, sfreq)
    inside = {
        name: (frequencies >= low) & (frequencies < high)
        for name, (low, high) in bands.items()
        if high <= sfreq / 2
    }
    if empty := [name for name, mask in inside.items() if not mask.any()]:
        raise InputError(
            f"the band {', '.join(empty)} holds no frequency of the spectrum, whose step is "
            f"{frequencies[1]:g} Hz. Widen it in `networks.band_edges`."
        )
    if len(inside) < 2:
        raise InputError(f"`networks.power_bands` needs two bands below {sfreq / 2:g} Hz.")
    total = power[np.any(list(inside.values()), axis=0)].sum(axis=0)
    return {name: power[mask].sum(axis=0) / total for name, mask in inside.items()}
