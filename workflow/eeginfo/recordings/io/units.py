"""What becomes of the sheet's `unit` where the file states another."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.io.kinds import MEG
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.source import microvolts_per

USUAL_MICROVOLTS = 20
PROBED_SAMPLES, PROBED_CHANNELS = 2000, 8


def in_unit(recording: Recording, chosen: Sequence[int], unit: str | None) -> Recording:
    """Units lie a factor of 1,000 apart, so the signal's size tells which one is true."""
    given = microvolts_per(unit or "")
    stated = {index: microvolts_per(own) for index, own in recording.units.items()}
    if not given or (own := stated.get(chosen[0])) == given:
        return recording
    if not own:
        if recording.kinds[chosen[0]] in (*MEG, "csd"):
            recording.note("unit_unused", f"the sheet's unit {unit} is not used for such sensors")
        return recording
    size, factor = _size(recording, chosen) / USUAL_MICROVOLTS, given / own
    if not (size > 0 and abs(math.log(size * factor)) < abs(math.log(size))):
        cause = f"the sheet's unit {unit} is not used, since the file's own fits the signal better"
        recording.note("unit_unused", cause, "empty that cell")
        return recording

    kinds = enumerate(recording.kinds)
    scales = np.array([factor if stated.get(n) == own and k != "stim" else 1 for n, k in kinds])

    def read(channels: Sequence[int], first: int, stop: int) -> Floats:
        return recording.read(channels, first, stop) * scales[list(channels)]

    recording.note("unit_replaced", f"it is read in the sheet's unit {unit}, and not in its own")
    return replace(recording, read=read)


def _size(recording: Recording, chosen: Sequence[int]) -> float:
    first = max(0, (recording.length - PROBED_SAMPLES) // 2)
    stop = min(first + PROBED_SAMPLES, recording.length)
    spreads = recording.read(chosen[:PROBED_CHANNELS], first, stop).std(axis=0)
    return float(np.median(spreads[spreads > 0])) if (spreads > 0).any() else 0
