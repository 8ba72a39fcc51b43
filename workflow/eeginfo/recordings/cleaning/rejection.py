"""Judge whether an epoch holds an artefact, against limits from the subject's own data.

Nothing here looks at alpha, and a slow wave counts only if no brain could make it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eeginfo.arrays import Floats
from eeginfo.recordings.cleaning.stretches import Stretch, band, by_condition, in_windows

WINDOW_SECONDS = 0.5
BANDS_HZ = {"fast": (25, 95), "sharp": (3, 7), "whole": (0.5, None)}
FAST, SHARP, WHOLE = range(3)
# A limit lies this many robust SDs above the usual log amplitude, within these factors.
LIMIT_SDS = 4
LEAST_FACTORS, MOST_FACTORS = np.array([[2.5, 4, 4], [4, 8, 8]])[:, :, None]
# The usual amplitude is at most this many times the quiet one, and a quiet channel's.
MOST_OVER_QUIET, MOST_OVER_OTHERS = 2, 4
# Below this share of the whole amplitude, the sharp band holds only a slow wave's harmonics.
SHARP_SHARE = 0.35
# One electrode is alone when it exceeds its usual amplitude this many times more than any other.
ALONE = 2.5
CEILING_MICROVOLTS = 600
# For other sensors, times their usual amplitude. On a quiet scalp, the ceiling is as high.
CEILING_TIMES = 60
# An epoch is kept if its artefacts raise their band's power by less than this share.
TOLERATED_POWER = 0.5


@dataclass(frozen=True)
class Limits:
    """The levels are bands x channels, as RMS. Only µV on the scalp have a fixed ceiling."""

    usual: Floats
    highest: Floats
    has_fixed_ceiling: bool = True


def fit_limits(stretches: Sequence[Stretch]) -> Limits:
    """The noisiest condition sets them, so that a state's own tone is no artefact."""
    levels = by_condition(stretches, lambda s: _levels(split_bands(s.x, s.sfreq), s.sfreq))
    quantiles = np.array([np.quantile(own, [0.16, 0.5], axis=0) for own in levels])
    lower, middle = np.maximum(quantiles, np.finfo(float).eps).swapaxes(0, 1)
    # The spread comes from the quiet half, which artefacts do not reach.
    factors = ((middle / lower).min(axis=0) ** LIMIT_SDS).clip(LEAST_FACTORS, MOST_FACTORS)
    # An electrode that is loose for half of the time must not set its own standard.
    usual = np.minimum(middle, MOST_OVER_QUIET * lower).max(axis=0)
    usual = np.minimum(usual, MOST_OVER_OTHERS * np.quantile(usual, 0.25, axis=1, keepdims=True))
    return Limits(usual, usual * factors)


def split_bands(x: Floats, sfreq: float) -> Floats:
    """Samples x bands x channels. Filter a long stretch, and then cut."""
    return np.stack([band(x, sfreq, *edges) for edges in BANDS_HZ.values()], axis=1)


def artefact_in(bands: Floats, sfreq: float, limits: Limits) -> tuple[str, int] | None:
    """The kind of artefact that spoils this stretch, and its channel."""
    for kind, harm in _harms(bands, sfreq, limits).items():
        if (mean := harm.mean(axis=0)).max() > TOLERATED_POWER:
            return kind, int(mean.argmax())
    return None


def spoilt_samples(bands: Floats, sfreq: float, limits: Limits) -> NDArray[np.bool_]:
    """The samples to avoid, if any artefact would cost the whole stretch."""
    harms = np.array(list(_harms(bands, sfreq, limits).values()))
    too_large = harms.mean(axis=1, keepdims=True) > TOLERATED_POWER
    spoilt = ((harms > 0) & too_large).any(axis=(0, 2))
    return spoilt[np.minimum(np.arange(len(bands)) // _window(sfreq), len(spoilt) - 1)]


def _harms(bands: Floats, sfreq: float, limits: Limits) -> dict[str, Floats]:
    """For each kind, windows x channels: the power over the usual, where it is an artefact."""
    levels = _levels(bands, sfreq)
    over, ratios = levels > limits.highest, levels / limits.usual
    peaks = _windows(np.abs(bands[:, WHOLE]), sfreq).max(axis=1)
    is_sharp = levels[:, SHARP] > SHARP_SHARE * levels[:, WHOLE]
    whole = ratios[:, WHOLE]
    runner_up = np.sort(whole, axis=1)[:, -2:-1] if whole.shape[1] > 2 else np.inf
    ceiling = (
        CEILING_MICROVOLTS if limits.has_fixed_ceiling else CEILING_TIMES * limits.usual[WHOLE]
    )
    return {
        "extreme amplitude": np.where(over[:, WHOLE] & (peaks > ceiling), np.inf, 0),
        "one electrode alone": np.where(over[:, WHOLE] & (whole > ALONE * runner_up), whole**2, 0),
        "sharp transient": np.where(over[:, SHARP] & is_sharp, ratios[:, SHARP] ** 2, 0),
        "muscle": np.where(over[:, FAST], ratios[:, FAST] ** 2, 0),
    }


def _levels(bands: Floats, sfreq: float) -> Floats:
    """Windows x bands x channels."""
    windows = _windows(bands.reshape(len(bands), -1), sfreq)
    return np.sqrt((windows**2).mean(axis=1)).reshape(-1, *bands.shape[1:])


def _windows(x: Floats, sfreq: float) -> Floats:
    """The last one overlaps the one before, so that no sample goes unseen."""
    windows = in_windows(x, _window(sfreq))
    if len(x) % windows.shape[1]:
        return np.concatenate([windows, x[None, -windows.shape[1] :]])
    return windows


def _window(sfreq: float) -> int:
    return max(1, round(WINDOW_SECONDS * sfreq))
