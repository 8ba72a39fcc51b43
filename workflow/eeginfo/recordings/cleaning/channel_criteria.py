"""Find the channels that are bad for much of any condition (after Bigdely-Shamlo et al. 2015).

A large signal alone is never a reason: alpha and slow waves are shared with neighbours.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.recordings.cleaning.stretches import Stretch, band, by_condition, in_windows
from eeginfo.recordings.defects import is_at_rail

WINDOW_SECONDS = 2
BAD_SHARE = 0.5
# Fewer channels have no majority to be compared with.
MIN_TO_COMPARE = 4
# Times the median channel.
DEAD, NOISY, HUGE = 0.02, 6, 5
NOISE_FROM_HZ = 25
# A channel is unrelated when no other correlates with it this well, where the median one has a
# partner at DENSE_CORRELATION.
LEAST_CORRELATION, DENSE_CORRELATION = 0.4, 0.8
# A huge channel is spared by a partner at this correlation.
PARTNER_CORRELATION = 0.7
REASONS = ["flat", "noisy", "unrelated to the others"]


def find_bad_channels(stretches: Sequence[Stretch]) -> dict[int, str]:
    """The reason for each, by column. Unconnected inputs have no say in the others' fate."""
    is_bad = _mostly(stretches, _faults)
    if (live := np.flatnonzero(~_mostly(stretches, _unconnected))).size < is_bad.shape[1]:
        is_bad[0], is_bad[1:] = True, False
        if live.size:
            is_bad[:, live] = _mostly([own.columns(live.tolist()) for own in stretches], _faults)
    return {
        int(channel): REASONS[is_bad[:, channel].argmax()]
        for channel in np.flatnonzero(is_bad.any(axis=0))
    }


def find_flat_channels(stretches: Sequence[Stretch]) -> dict[int, str]:
    return dict.fromkeys(np.flatnonzero(_mostly(stretches, _unconnected)).tolist(), REASONS[0])


def _mostly(stretches: Sequence[Stretch], test: Callable[[Stretch], Floats]) -> NDArray[np.bool_]:
    return np.max([own.mean(axis=0) for own in by_condition(stretches, test)], axis=0) > BAD_SHARE


def _unconnected(stretch: Stretch) -> Floats:
    """Windows x channels."""
    windows = in_windows(stretch.x, round(WINDOW_SECONDS * stretch.sfreq))
    return np.array([is_at_rail(window) for window in windows], dtype=float)


def _faults(stretch: Stretch) -> Floats:
    """Windows x reasons x channels."""
    size, x = round(WINDOW_SECONDS * stretch.sfreq), stretch.x
    flat = np.ptp(in_windows(x, size), axis=1) == 0
    if x.shape[1] < MIN_TO_COMPARE:
        return np.stack([flat, np.zeros_like(flat), np.zeros_like(flat)], axis=1).astype(float)

    windows = in_windows(band(x, stretch.sfreq, 1, 40), size)
    amplitude = _relative(windows.std(axis=1), flat)
    noise = _relative(in_windows(band(x, stretch.sfreq, NOISE_FROM_HZ, None), size).std(1), flat)
    best = _best_correlation(windows)
    is_dense = np.median(best, axis=1, keepdims=True) > DENSE_CORRELATION
    unrelated = is_dense & (best < LEAST_CORRELATION)
    unrelated |= (amplitude > HUGE) & (best < PARTNER_CORRELATION)
    return np.stack([flat | (amplitude < DEAD), noise > NOISY, unrelated], axis=1).astype(float)


def _relative(levels: Floats, flat: NDArray[np.bool_]) -> Floats:
    """Over the median of the window's channels that move."""
    moving = np.where(flat & ~flat.all(axis=1, keepdims=True), np.nan, levels)
    return levels / np.maximum(np.nanmedian(moving, axis=1, keepdims=True), np.finfo(float).eps)


def _best_correlation(windows: Floats) -> Floats:
    centred = windows - windows.mean(axis=1, keepdims=True)
    unit = centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-30)
    correlation = np.abs(unit.swapaxes(1, 2) @ unit)
    return (correlation * (1 - np.eye(windows.shape[2]))).max(axis=2)
