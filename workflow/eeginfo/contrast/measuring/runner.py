"""Run one measure file on segments. Needs only NumPy, so that it fits any measure's environment."""

import math
import traceback

import numpy as np

from eeginfo.contrast.measuring.call import Call, Value
from eeginfo.contrast.measuring.loading import Compute
from eeginfo.errors import NotComputable, collected_notes
from eeginfo.recordings.segment import Segment


def evaluate(compute: Compute, segment: Segment, call: Call) -> Value:
    number, result = math.nan, None
    with collected_notes() as notes:
        if segment.rank_problem:
            notes.append(segment.rank_problem)
        if not (call.needs_full_rank and segment.rank_problem):
            try:
                result = compute(segment.x, segment.sfreq, **call.arguments)
                number = _as_number(result)
            except NotComputable as reason:
                notes.insert(0, str(reason))
            except Exception as error:  # one recording's failure must not cost the others
                traceback.print_exc()
                notes.insert(0, f"{type(error).__name__}: {error}")
    return Value(
        segment.subject,
        segment.condition,
        segment.variant,
        call.name,
        notes=[" ".join(note.split()) for note in notes + segment.notes],
        value=number,
        exact=None if math.isnan(number) else getattr(result, "exact", True),
        standard_error=getattr(result, "standard_error", math.nan),
    )


def _as_number(result: object) -> float:
    array = np.asarray(result)
    if array.size != 1 or array.dtype.kind not in "biuf":
        raise NotComputable(f"compute returned {type(result).__name__}, not one real number")
    number = float(array.item())
    if not math.isfinite(number):
        raise NotComputable(f"compute returned {number}")
    return number
