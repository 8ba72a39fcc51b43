"""Find the mains frequency and the harmonics at which it shows, and remove them."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.recordings.cleaning.stretches import Stretch, by_condition, in_windows

MAINS_HZ = (50, 60)
WINDOW_SECONDS = 2
LINE_HZ = 0.5
FLANK_HZ = (2, 6)
# A line stands this many times above its flanks, and more where few windows make them noisy.
LEAST_PROMINENCE = 3
PROMINENCE_OF_ONE_WINDOW = 20
# The share of the channels that may lack it.
QUIET_CHANNELS = 0.9
NOTCH_WIDTH_HZ = 1.5
# The notch has settled after this long.
SETTLING_SECONDS = 3
FITTED_SECONDS = 0.5


def find_mains(stretches: Sequence[Stretch], known: float | None = None) -> list[float]:
    """The fundamentals, the strongest first, then the harmonics that show in any condition."""
    nyquist = min(stretch.sfreq for stretch in stretches) / 2
    frequencies = np.arange(0, nyquist, 1 / WINDOW_SECONDS)
    spectra = by_condition(stretches, lambda stretch: _summed_spectrum(stretch, frequencies))

    def prominence(line: float) -> float:
        return max(_prominence(frequencies, power.sum(axis=0), line) for power in spectra)

    windows = min(len(s.x) / s.sfreq for s in stretches) / WINDOW_SECONDS * min(map(len, spectra))
    needed = LEAST_PROMINENCE + PROMINENCE_OF_ONE_WINDOW / max(1, windows)
    candidates = [line for line in ([known] if known else MAINS_HZ) if line < nyquist - 1]
    found = [line for line in candidates if known or prominence(line) > needed]
    found.sort(key=prominence, reverse=True)
    harmonics = [line for own in found for line in np.arange(2 * own, nyquist - 1, own).tolist()]
    lines = [*found, *(line for line in harmonics if prominence(line) > needed)]
    return list(dict.fromkeys(map(float, lines)))


def remove_mains(x: Floats, sfreq: float, lines: Sequence[float]) -> Floats:
    """Zero-phase notches. The lines are continued past both ends, where they would else ring."""
    lines = [line for line in lines if line < sfreq / 2]
    if not lines or len(x) < 2:
        return x
    before, after = _continued(x, sfreq, lines)[::-1], _continued(x[::-1], sfreq, lines)
    notches = [signal.tf2sos(*signal.iirnotch(f, f / NOTCH_WIDTH_HZ, sfreq)) for f in lines]
    filtered = signal.sosfiltfilt(np.vstack(notches), np.vstack([before, x, after]), axis=0)
    return filtered[len(before) : len(before) + len(x)]


def _continued(x: Floats, sfreq: float, lines: Sequence[float]) -> Floats:
    """What would come before x, nearest sample first: its lines, on its level at the start."""

    def waves(samples: Floats) -> Floats:
        angles = np.outer(samples, lines) * (2 * np.pi / sfreq)
        return np.hstack([np.cos(angles), np.sin(angles)])

    start = x[: round(FITTED_SECONDS * sfreq)]
    times = np.arange(len(start), dtype=float)
    # Differences, since slow waves and offsets are far larger than a weak line.
    weights = np.linalg.lstsq(np.diff(waves(times), axis=0), np.diff(start, axis=0))[0]
    level = start[0] - waves(times[:1]) @ weights
    return level + waves(-np.arange(1.0, round(SETTLING_SECONDS * sfreq))) @ weights


def window_spectra(stretch: Stretch) -> tuple[Floats, Floats]:
    """The frequencies, and the power as windows x frequencies x channels."""
    windows = in_windows(stretch.x, round(WINDOW_SECONDS * stretch.sfreq))
    return signal.periodogram(windows, stretch.sfreq, "hann", axis=1)


def _summed_spectrum(stretch: Stretch, frequencies: Floats) -> Floats:
    """1 x frequencies x channels."""
    own, power = window_spectra(stretch)
    nearest = np.rint(frequencies / own[1]).astype(int).clip(max=len(own) - 1)
    return power.sum(axis=0, keepdims=True)[:, nearest]


def _prominence(frequencies: Floats, power: Floats, line: float) -> float:
    offset = frequencies - line
    flanks = [side * offset for side in (-1, 1)]
    # The higher flank, since the edge of a recorder's low-pass is no line.
    levels = [
        np.median(power[inside], axis=0)
        for distance in flanks
        if (inside := (distance >= FLANK_HZ[0]) & (distance <= FLANK_HZ[1])).any()
    ]
    peak = power[np.abs(offset) <= LINE_HZ].max(axis=0)
    ratios = peak / np.maximum(np.max(levels, axis=0), np.finfo(float).tiny)
    return float(np.quantile(ratios, QUIET_CHANNELS, method="higher"))
