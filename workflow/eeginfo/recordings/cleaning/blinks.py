"""Find the channels near the eyes by the blinks in them, where no channel has a known place.

Blinks are short, large, alike, and of one sign, and few channels have them. A slow wave or a rhythm
swings both ways, and a loose electrode is alone.
"""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from eeginfo.arrays import Floats
from eeginfo.recordings.cleaning.eyes import SLOW_SFREQ, Scalp
from eeginfo.recordings.cleaning.stretches import Stretch, band, robust_sd

BAND_HZ = (0.5, 7)
LEAST_CHANNELS, LEAST_BLINKS, LEAST_PER_MINUTE = 5, 5, 2
# A peak passes this many robust SDs of its own channel, and this many times the median channel.
PEAK_SDS, PEAK_LEAD = 4, 3
# The cosine from which two peaks have one pattern, and the most that may have the opposite one.
ALIKE, OPPOSITE_SHARE = 0.85, 0.3
# At least two channels have this share of the peak, and at most this share of the channels.
NEAR_SHARE, MOST_NEAR = 0.55, 0.4
# A blink's width at half its height, and the swing back that a high-pass filter leaves.
SECONDS, MOST_REBOUND = (0.08, 0.4), 0.7
MOST_COMPARED = 2000


def scalp_from_blinks(stretches: Sequence[Stretch]) -> Scalp:
    """It sees no blinks unless they are plain."""
    nowhere = np.zeros(stretches[0].x.shape[1], dtype=bool)
    near = nowhere
    if len(nowhere) >= LEAST_CHANNELS and (pattern := _blink_pattern(stretches)) is not None:
        near = pattern > NEAR_SHARE
    is_focal = 2 <= near.sum() <= max(2, MOST_NEAR * len(near))
    return Scalp(nowhere, near if is_focal else nowhere, nowhere, nowhere, nowhere)


def _blink_pattern(stretches: Sequence[Stretch]) -> Floats | None:
    """The commonest pattern among the peaks, scaled to a largest value of 1."""
    x = np.concatenate(list(map(_slow, stretches)))
    reach, size = SLOW_SFREQ // 2, np.abs(x)
    tops, _ = signal.find_peaks(size.max(axis=1), distance=reach)
    tops = tops[(tops >= reach) & (tops < len(x) - reach)]
    height, own_sd = size[tops].max(axis=1), robust_sd(x)[size[tops].argmax(axis=1)]
    tops = tops[(height > PEAK_SDS * own_sd) & (height > PEAK_LEAD * np.median(size[tops], axis=1))]
    if len(tops) < LEAST_BLINKS:
        return None
    directions = x[tops] / np.linalg.norm(x[tops], axis=1, keepdims=True)
    cosines = directions[:MOST_COMPARED] @ directions.T
    is_shared = np.sort(size[tops], axis=1)[:, -2] > NEAR_SHARE * size[tops].max(axis=1)
    best = cosines[((cosines > ALIKE).sum(axis=1) * is_shared[:MOST_COMPARED]).argmax()]
    blinks, least = tops[best > ALIKE], LEAST_PER_MINUTE * len(x) / SLOW_SFREQ / 60
    if len(blinks) < max(LEAST_BLINKS, least) or (best < -ALIKE).sum() > OPPOSITE_SHARE * len(
        blinks
    ):
        return None
    mean = x[blinks[:, None] + np.arange(-reach, reach + 1)].mean(axis=0)
    channel = np.abs(mean[reach]).argmax()
    mean /= mean[reach, channel]
    width = (mean[:, channel] > 0.5).sum() / SLOW_SFREQ
    is_blink = SECONDS[0] <= width <= SECONDS[1] and -mean[:, channel].min() < MOST_REBOUND
    return mean[reach] if is_blink else None


def _slow(stretch: Stretch) -> Floats:
    rows = np.arange(0, len(stretch.x), stretch.sfreq / SLOW_SFREQ).astype(int)
    return band(stretch.x, stretch.sfreq, *BAND_HZ)[rows]
