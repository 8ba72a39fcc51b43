"""Read Neuroscan .cnt files, whose header does not say whether samples have 16 or 32 bits."""

import struct
from pathlib import Path

import mne
import numpy as np

from eeginfo.errors import InputError, Problem

SETUP_BYTES, BYTES_PER_CHANNEL = 900, 75
# Past this size the header's pointer to the end of the samples overflows.
LARGE_FILE = 2e9
PROBE = 2000


def read_neuroscan(path: Path) -> mne.io.BaseRaw:
    with path.open("rb") as file:
        setup = file.read(SETUP_BYTES).ljust(SETUP_BYTES, b"\0")
    # The SETUP header has the channel count at byte 370, the sample count at 864, and at 886 the
    # position of the event table, which follows the samples.
    channels = struct.unpack_from("<H", setup, 370)[0]
    samples = struct.unpack_from("<i", setup, 864)[0]
    first = SETUP_BYTES + BYTES_PER_CHANNEL * channels
    size = path.stat().st_size
    if not channels or first >= size:
        raise InputError(
            Problem(
                "no_cnt_header",
                "it has neither a Neuroscan nor an ANT header.",
                "Export the file again.",
            )
        )
    stop = struct.unpack_from("<i", setup, 886)[0] if size < LARGE_FILE else size
    if not first < stop <= size:
        raise InputError(
            Problem(
                "data_cut_short",
                f"its header claims that the samples end at byte {stop:,}, and the file has "
                f"{size:,}.",
                "Copy or export the file again.",
            )
        )
    width = _bytes_per_sample(path, channels, first, stop)
    stored = (stop - first) // (width * channels)
    return mne.io.read_raw_cnt(
        path,
        header="new",  # the old one's bad flag is the fifth letter of today's label
        data_format="int16" if width == 2 else "int32",
        recompute_n_samples=size < LARGE_FILE and not 0 < samples <= stored,
    )


def _bytes_per_sample(path: Path, channels: int, first: int, stop: int) -> int:
    """Infer the bytes per sample, 2 or 4, from the data between bytes `first` and `stop`.

    In 32-bit data every second 16-bit word is an upper half, which hardly changes. The header's
    sample count is wrong too often to decide by.
    """
    frames = (stop - first) // (4 * channels)
    shape = (frames, channels, 2)
    words = np.memmap(path, "<i2", "r", first, shape)[:: max(1, frames // PROBE)].astype(float)
    movement = np.abs(np.diff(words, axis=0)).mean(axis=0)
    movement = movement[movement.any(axis=1)]
    lower, upper = np.median(movement, axis=0) if len(movement) else (0, 0)
    if lower > 10 * upper:
        return 4
    if lower < 3 * upper:
        return 2
    raise InputError(
        Problem(
            "unknown_sample_width",
            "it is unknown whether its samples have 16 or 32 bits: the header does not say, and "
            "the values do not show it.",
            "Export the file as EDF or BrainVision.",
        )
    )
