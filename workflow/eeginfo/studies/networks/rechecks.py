"""Rebuild graphs in the analyses that a flagged acquisition index calls for.

This runs in the measures' environments, and so must not import pandas.
"""

from eeginfo.inference.confounds import alterations, indices
from eeginfo.inference.confounds.alterations import Request
from eeginfo.recordings.segment import Segment


def is_rebuilt(method: str) -> bool:
    """Tell whether a method has rechecks. Each would take as long as all of SMI's codebooks did."""
    return method != "smi"


def altered(segment: Segment, request: Request) -> Segment:
    """Return the segment in the requested analysis."""
    match request.analysis:
        case indices.AVERAGE_REFERENCE:
            return alterations.average_reference(segment) or segment
        case indices.EQUAL_GAIN:
            return alterations.equal_gain(segment)
        case indices.EQUAL_HIGHPASS:
            return alterations.with_highpass(segment, request.cutoff)
        case indices.WITHOUT_EYES:
            return alterations.without_eyes(segment)
    raise ValueError(
        f"the analysis must be one of {alterations.ON_REQUEST}, not {request.analysis}"
    )
