"""Lower the rank of an epoch's channels by what the removal of ICA components took from them.

The samples alone do not show it: where the file's rounding, or a channel outside the core, leaves a
trace in a lost dimension, they have full rank in floating point.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from eeginfo.core.notices import Notice
from eeginfo.recordings.quality.rank import MIN_UNIQUE_VARIANCE
from eeginfo.recordings.segment import DEFICIENT, NEARLY_DEFICIENT, ChannelRank

# A dimension is lost below the first share of its amplitude, and in doubt below the second.
LOST_GAIN, WEAK_GAIN = math.sqrt(MIN_UNIQUE_VARIANCE), 0.5
FIX = "choose fewer `core_channels`, far from the removed components, or use `cleaning: auto`"


def after_ica(estimate: ChannelRank, gains: Sequence[float], channels: int) -> ChannelRank:
    """Return the rank of this many channels. `gains` are those of `Signal.ica_gains`."""
    kept = sum(gain >= LOST_GAIN for gain in gains)
    if kept < len(gains):
        rank = min(estimate.rank, kept)
        cause = (
            f"the {channels} channels are rank-deficient (rank {rank}), since ICA components were "
            "removed from them"
        )
        return replace(estimate, rank=rank, deficient=(Notice(DEFICIENT, cause, FIX),))
    if min(gains, default=1) < WEAK_GAIN and not estimate.deficient:
        cause = (
            f"the {channels} channels are nearly dependent, since the removed ICA components lie "
            "mostly within them: C_N and ψ depend on which were removed"
        )
        return replace(estimate, doubts=(*estimate.doubts, Notice(NEARLY_DEFICIENT, cause, FIX)))
    return estimate
