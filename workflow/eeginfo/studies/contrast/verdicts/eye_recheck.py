"""The recheck in which the eyes' fields are projected out of both sides. Needs only NumPy."""

from dataclasses import replace

import numpy as np

from eeginfo.recordings.segment import Segment
from eeginfo.series.alterations import slow_part

# The steep edge of a saccade reaches into the alpha band.
EYES_TOP_HZ = 15
# The share of the amplitude that stays, so that the channels keep their rank in any passband.
KEPT_SHARE = 0.05


def without_eyes(segment: Segment) -> Segment:
    """Return the segment without most of the slow activity that has one of its `eye_fields`.

    The projection is the same for every recording of a montage. It removes some of the brain's
    activity too, but it cannot make the sides differ.
    """
    if not segment.eye_fields:
        return segment
    fields = np.array(segment.eye_fields)
    amplitudes = segment.x @ np.linalg.pinv(fields, rcond=0.01)
    slow = slow_part(amplitudes, segment.sfreq, EYES_TOP_HZ, len(amplitudes))
    return replace(segment, x=segment.x - (1 - KEPT_SHARE) * slow @ fields)
