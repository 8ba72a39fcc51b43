"""Find steady narrow lines at any frequency, as from a railway, a screen or aliased mains."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.recordings.cleaning.mains import QUIET_CHANNELS, WINDOW_SECONDS, window_spectra
from eeginfo.recordings.cleaning.stretches import Stretch, by_condition

LEAST_WINDOWS = 5
LOWEST_HZ = 2
# The brain's own rhythms lie below this. A line there must be steadier than anyone's alpha.
RHYTHMS_BELOW_HZ, STEADINESS_OF_NO_RHYTHM = 15, 0.8
# In bins. Under a Hann window, a sine has fallen to nothing this far from its peak.
FLANKS = np.array([3, 4, 5])
LEAST_PROMINENCE = 10
# The lowest fifth of the windows over the median. Noise in a narrow band, like a rhythm, has 0.32.
LEAST_STEADINESS, STEADY_BY_CHANCE = 0.6, 1.2
# Of a channel's power. Anything weaker does no harm, and may be the file's rounding.
LEAST_SHARE = 1e-4


@dataclass(frozen=True)
class Line:
    hertz: float
    in_every_condition: bool


def steady_lines(stretches: Sequence[Stretch]) -> list[Line]:
    whole = [own for own in stretches if len(own.x) >= WINDOW_SECONDS * own.sfreq]
    if not whole:
        return []
    bins = int(min(own.sfreq for own in whole) / 2 * WINDOW_SECONDS) + 1
    spectra = by_condition(
        whole, lambda stretch: window_spectra(stretch)[1][:, :bins].astype(np.float32)
    )
    found = [_lines_in(power) for power in spectra if len(power) >= LEAST_WINDOWS]
    lines: list[Line] = []
    for hertz in sorted(hertz for own in found for hertz in own):
        if not lines or hertz > lines[-1].hertz + 1 / WINDOW_SECONDS:
            everywhere = all(any(abs(hertz - other) < 0.5 for other in own) for own in found)
            lines.append(Line(hertz, everywhere))
    return lines


def _lines_in(power: Floats) -> list[float]:
    low, middle = np.quantile(power, [0.2, 0.5], axis=0).astype(float)
    # At the spectrum's end, a line has only its lower flank.
    padded = np.pad(middle, [(FLANKS[-1], FLANKS[-1]), (0, 0)])
    bins = np.arange(len(middle)) + FLANKS[-1]
    flanks = np.maximum(*(padded[bins + side * FLANKS[:, None]].mean(axis=0) for side in (-1, 1)))
    is_peak = (middle >= padded[bins - 1]) & (middle >= padded[bins + 1])
    needed = max(LEAST_STEADINESS, min(0.9, 0.32 + STEADY_BY_CHANCE / np.sqrt(len(power))))
    shows = is_peak & (middle > LEAST_PROMINENCE * flanks) & (low > needed * middle)
    shows &= middle > LEAST_SHARE * middle[LOWEST_HZ:].sum(axis=0)
    slow = slice(RHYTHMS_BELOW_HZ * WINDOW_SECONDS)
    shows[slow] &= low[slow] > STEADINESS_OF_NO_RHYTHM * middle[slow]
    shows[: LOWEST_HZ * WINDOW_SECONDS] = False
    near = shows | np.roll(shows, 1, axis=0)
    lines = []
    for peak in np.flatnonzero(shows.any(axis=1) & (near.mean(axis=1) >= 1 - QUIET_CHANNELS)):
        below, at, above = np.sqrt(
            padded[bins[peak] + np.arange(-1, 2)][:, shows[peak]].sum(axis=1)
        )
        offset = 2 * (above - below) / (below + 2 * at + above)  # exact for a sine under Hann
        lines.append(round(min(float(peak + offset), len(middle) - 1) / WINDOW_SECONDS, 1))
    return lines
