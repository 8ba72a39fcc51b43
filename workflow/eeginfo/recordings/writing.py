"""Write simulated recordings as EDF."""

from collections.abc import Sequence
from pathlib import Path

import edfio

from eeginfo.arrays import Floats
from eeginfo.core.files import atomically


def write_edf(path: Path, microvolts: Floats, sfreq: float, channels: Sequence[str]) -> None:
    """Write samples x channels. The header marks the file as simulated."""
    signals = [
        edfio.EdfSignal(samples, sfreq, label=label, physical_dimension="uV")
        for label, samples in zip(channels, microvolts.T, strict=True)
    ]
    origin = edfio.Recording(equipment_code="eeginfo_simulation")
    with atomically(path) as partial:
        edfio.Edf(signals, recording=origin).write(partial)
