"""The acquisition indices of the eyes. The report imports this, so it must not need SciPy.

None is used as a covariate. In pairs, an index this noisy would take away only part of the effect.
"""

from operator import attrgetter

from eeginfo.inference.confounds.indices import WITHOUT_EYES, Index, MeasureKinds
from eeginfo.inference.doubts import DoubtKind


def _nonlinear(kinds: MeasureKinds) -> list[str]:
    """Return the measures that eye artefacts bias even if they come at random times."""
    return [measure for measure in kinds.measures if measure not in kinds.linear]


def _activity(name: str, doubt: DoubtKind) -> Index:
    # The level is lax because a true finding nearly always passes the recheck.
    return Index(
        name,
        name.capitalize(),
        doubt,
        min_gap=0.05,
        analyses=(WITHOUT_EYES,),
        level=0.05,
        meaning=f"The power at 1.5-5 Hz that has the scalp field of {name}, over that of other "
        "fields, before cleaning.",
        measures=_nonlinear,
    )


def _locked(name: str, doubt: DoubtKind) -> Index:
    # Averaging lowers the noise so far that what a projection leaves is still significant.
    return Index(
        f"locked_{name}",
        f"{name.capitalize()} after the event",
        doubt,
        min_gap=0.02,  # small, since blinks at random times dilute the ratio
        meaning=f"How much the signal with the field of {name} varies between trials in the "
        "response, over that in the baseline, before cleaning.",
        vetoes=True,
        measures=attrgetter("on_average"),
    )


ACTIVITY_INDICES = (
    _activity("blinks", DoubtKind.BLINKS),
    _activity("saccades", DoubtKind.SACCADES),
)
EYE_INDICES = (
    *ACTIVITY_INDICES,
    _locked("blinks", DoubtKind.LOCKED_BLINKS),
    _locked("saccades", DoubtKind.LOCKED_SACCADES),
)
