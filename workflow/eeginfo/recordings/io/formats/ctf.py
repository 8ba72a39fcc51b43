"""CTF stores a recording in trials, whether or not they follow one another in time."""

import numpy as np

from eeginfo.recordings.io.recording import Recording

CLOCK = "SCLK01"


def trial_joins(recording: Recording, size: int) -> list[int]:
    """Return the boundaries between CTF trials of `size` samples at which time jumps.

    CTF stores every recording in trials, contiguous or not. The system clock channel tells which
    are; without it, every boundary is returned.
    """
    edges = list(range(size, recording.length - 1, size))
    clocks = [index for index, label in enumerate(recording.labels) if label.startswith(CLOCK)]
    if not clocks or size < 3:
        return edges
    ticks = recording.read(clocks[:1], 0, recording.length)[:, 0]
    steps = np.diff(ticks)
    usual = (ticks[size - 1] - ticks[0]) / (size - 1)
    slack = max(usual / 2, 2 * float(np.abs(steps[: size - 1] - usual).max()))
    return [edge for edge in edges if usual <= 0 or abs(steps[edge - 1] - usual) > slack]
