"""A spatial filter against blinks and eye movements.

Eye events are found on EOG or frontal channels. The direction in which they most exceed the rest of
the record is a generalised eigenvector (as in Somers, Francart and Bertrand 2018). It is taken out
only if it looks like the eyes on the scalp, and only below 7 Hz, so that it costs no dimension.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, ndimage

from eeginfo.arrays import Floats
from eeginfo.recordings.cleaning.stretches import Stretch, band, robust_sd

Mask = NDArray[np.bool_]

EYE_BAND_HZ = (1, 7)
# The band is kept at about this rate.
SLOW_SFREQ = 32
# An event passes this many robust SDs, and is this many times the median channel far from the eyes.
EVENT_SDS, EVENT_LEAD = 3, 2
EVENT_MARGIN_SAMPLES = 8
LEAST_EVENT_SAMPLES, LEAST_REST_SAMPLES = 6, 4 * SLOW_SFREQ
# Movements of the head or the cap, in robust SDs of the median channel far from the eyes.
WILD_SDS = 60
# The events' power in a component over that of the rest, and what they add to its variance.
# Noise alone has events too, but so few that they add a tenth of that.
LEAST_EXCESS, LEAST_ADDED = 10, 0.3
# Of the pattern's peak at the eyes, at most this much may be left in the middle of the scalp.
MOST_SPREAD = 0.5
# The second is per channel and sample, for dense caps on short records.
SHRINKAGE, SPARSE_SHRINKAGE = 0.01, 0.1
MOST_COMPONENTS = 3

FOREHEAD = np.array([0, np.sin(np.radians(72)), np.cos(np.radians(72))])
LEFT_TEMPLE = np.array([-0.77, 0.56, 0.31])
NEAR_DEGREES, TEMPLE_DEGREES, MIDDLE_DEGREES = 38, 12, 80
# Forehead channels lie this low. From F3 to F4, a blink looks too much like a slow wave.
HIGHEST_NEAR = 0.66


@dataclass(frozen=True)
class Scalp:
    """Which channels lie where, as seen from the eyes."""

    eog: Mask
    forehead: Mask
    left: Mask
    right: Mask
    middle: Mask

    @classmethod
    def of(cls, directions: Floats, eog: Mask) -> "Scalp":
        """`directions` are unit vectors from the head's centre (right, front, up), or NaN."""

        def within(degrees: float, centre: Floats) -> Mask:
            return ~eog & (
                directions @ centre / np.linalg.norm(centre) > np.cos(np.radians(degrees))
            )

        left = within(TEMPLE_DEGREES, LEFT_TEMPLE)
        right = within(TEMPLE_DEGREES, LEFT_TEMPLE * [-1, 1, 1])
        forehead = within(NEAR_DEGREES, FOREHEAD) & (directions[:, 2] < HIGHEST_NEAR)
        forehead &= ~(left | right)
        middle = within(MIDDLE_DEGREES, FOREHEAD) & (directions[:, 2] >= HIGHEST_NEAR)
        return cls(eog, forehead, left, right, middle)

    @property
    def near(self) -> Mask:
        return self.eog | self.forehead | self.left | self.right

    @property
    def sees_blinks(self) -> bool:
        return bool((self.eog | self.forehead).any() and not self.near.all())

    def probes(self) -> list[Floats]:
        """Weights that show the eyes: blinks twice, since they are seldom of one shape."""
        probes = list(np.eye(len(self.eog))[self.eog])
        if self.forehead.any():
            blinks = self.forehead / self.forehead.sum()
            probes = [blinks, *probes, blinks]
        if self.left.any() and self.right.any():
            probes.insert(1, self.left / self.left.sum() - self.right / self.right.sum())
        return probes


@dataclass(frozen=True)
class EyeFilter:
    """x less its slow part times `weights` (channels x components) times `patterns`."""

    weights: Floats
    patterns: Floats


def slow_part(components: Floats, sfreq: float) -> Floats:
    return band(components, sfreq, None, EYE_BAND_HZ[1]) if components.size else components


def fit_eye_filter(stretches: Sequence[Stretch], scalp: Scalp) -> EyeFilter:
    x = _eye_band(stretches)
    channels = x.shape[1]
    weights, patterns = np.empty((channels, 0)), np.empty((0, channels))
    calm = ~_widened(_wild(x, scalp))
    for probe in scalp.probes():
        left = x - x @ weights @ patterns
        events = _events(left, probe, scalp) & calm
        rest = ~_widened(events) & calm
        if events.sum() < LEAST_EVENT_SAMPLES or rest.sum() < LEAST_REST_SAMPLES:
            continue
        weight, pattern, excess = _strongest_direction(left[events], left[rest])
        stands_out = excess > max(LEAST_EXCESS, LEAST_ADDED / events.mean())
        if stands_out and _is_ocular(pattern, scalp) and len(patterns) < MOST_COMPONENTS:
            weights = np.column_stack([weights, weight - weights @ (patterns @ weight)])
            patterns = np.vstack([patterns, pattern])
    return EyeFilter(weights, patterns)


def count_blinks(stretch: Stretch, scalp: Scalp, least_microvolts: float) -> int:
    x, probe = _eye_band([stretch]), scalp.probes()[0]
    events = _events(x, probe, scalp) & (np.abs(x @ probe) > least_microvolts)
    if not events.any() or not _is_ocular(np.sign(x[events] @ probe) @ x[events], scalp):
        return 0
    return int(ndimage.label(_widened(events))[1])


def _eye_band(stretches: Sequence[Stretch]) -> Floats:
    return np.concatenate(
        [band(s.x, s.sfreq, *EYE_BAND_HZ)[:: max(1, int(s.sfreq // SLOW_SFREQ))] for s in stretches]
    )


def _events(x: Floats, probe: Floats, scalp: Scalp) -> Mask:
    size = np.abs(x @ probe)
    elsewhere = np.median(np.abs(x[:, ~scalp.near]), axis=1)
    return (size > EVENT_SDS * robust_sd(x @ probe)) & (size > EVENT_LEAD * elsewhere)


def _wild(x: Floats, scalp: Scalp) -> Mask:
    """Where a channel far from the eyes is large, and larger than all those near them."""
    far = np.abs(x[:, ~scalp.near]).max(axis=1)
    limit = WILD_SDS * np.median(robust_sd(x[:, ~scalp.near]))
    return (far > limit) & (far > np.abs(x[:, scalp.near]).max(axis=1))


def _widened(mask: Mask) -> Mask:
    return ndimage.binary_dilation(mask, iterations=EVENT_MARGIN_SAMPLES)


def _strongest_direction(events: Floats, rest: Floats) -> tuple[Floats, Floats, float]:
    """Its weights and its pattern, whose product is 1, and the events' excess of power in it."""
    during, otherwise = (part.T @ part / len(part) for part in (events, rest))
    shrinkage = max(SHRINKAGE, SPARSE_SHRINKAGE * rest.shape[1] / len(rest))
    otherwise += shrinkage * np.median(np.diag(otherwise)) * np.eye(len(otherwise))
    excesses, vectors = linalg.eigh(during, otherwise, subset_by_index=[len(during) - 1] * 2)
    return vectors[:, 0], otherwise @ vectors[:, 0], float(excesses[0])


def _is_ocular(pattern: Floats, scalp: Scalp) -> bool:
    """The eyes' field falls off steeply, where that of slow waves is strongest in the middle."""
    size = np.abs(pattern)
    peak, far = size[scalp.near].max(), size[~scalp.near]
    middle = size[scalp.middle] if scalp.middle.any() else far
    return bool(peak >= far.max() and middle.mean() < MOST_SPREAD * peak)
