"""Resolve a conflict between the sheet's `unit` and the unit that the file states."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.io.channel_types import MEG
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.source import microvolts_per

# The typical standard deviation of EEG.
TYPICAL_MICROVOLTS = 20
PROBED_SAMPLES, PROBED_CHANNELS = 2000, 8


def apply_sheet_unit(recording: Recording, chosen: Sequence[int], unit: str | None) -> Recording:
    """Rescale the recording to the sheet's unit if that gives a more plausible amplitude.

    Units differ by factors of 1,000, so the amplitude of the chosen channels shows which is right.
    """
    sheet_scale = microvolts_per(unit or "")
    stated = {index: microvolts_per(name) for index, name in recording.units.items()}
    file_scale = stated.get(chosen[0])
    if not sheet_scale or file_scale == sheet_scale:
        return recording
    if not file_scale:
        if recording.channel_types[chosen[0]] in (*MEG, "csd"):
            recording.note("unit_unused", f"the sheet's unit {unit} is not used for such sensors")
        return recording
    amplitude = _typical_amplitude(recording, chosen) / TYPICAL_MICROVOLTS
    factor = sheet_scale / file_scale
    if not (amplitude > 0 and abs(math.log(amplitude * factor)) < abs(math.log(amplitude))):
        cause = f"the sheet's unit {unit} is not used, since the file's own fits the signal better"
        recording.note("unit_unused", cause, "empty that cell")
        return recording

    scales = np.array(
        [
            factor if stated.get(index) == file_scale and kind != "stim" else 1
            for index, kind in enumerate(recording.channel_types)
        ]
    )

    def read(channels: Sequence[int], first: int, stop: int) -> Floats:
        return recording.read(channels, first, stop) * scales[list(channels)]

    recording.note("unit_replaced", f"it is read in the sheet's unit {unit}, and not in its own")
    return replace(recording, read=read)


def _typical_amplitude(recording: Recording, chosen: Sequence[int]) -> float:
    """Return the median standard deviation of a few channels in the middle of the recording."""
    first = max(0, (recording.length - PROBED_SAMPLES) // 2)
    stop = min(first + PROBED_SAMPLES, recording.length)
    spreads = recording.read(chosen[:PROBED_CHANNELS], first, stop).std(axis=0)
    return float(np.median(spreads[spreads > 0])) if (spreads > 0).any() else 0
