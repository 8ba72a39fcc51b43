"""The acquisition indices of the eyes. The report imports this, so it must not need SciPy."""

from eeginfo.inference.doubts import DoubtKind
from eeginfo.studies.contrast.layout import Layout
from eeginfo.studies.contrast.verdicts.indices import WITHOUT_EYES, Index


def _nonlinear(layout: Layout) -> list[str]:
    return [measure for measure in layout.measures if measure not in layout.linear]


def _on_average(layout: Layout) -> list[str]:
    return layout.on_average


EYE_INDICES = (
    Index(
        "blinks", "Blinks", DoubtKind.BLINKS, 0.1, (WITHOUT_EYES,), level=0.05, measures=_nonlinear
    ),
    Index(
        "saccades",
        "Saccades",
        DoubtKind.SACCADES,
        0.1,
        (WITHOUT_EYES,),
        level=0.05,
        measures=_nonlinear,
    ),
    Index(
        "locked_blinks",
        "Blinks after the event",
        DoubtKind.LOCKED_BLINKS,
        0,
        level=0.005,
        vetoes=True,
        measures=_on_average,
    ),
    Index(
        "locked_saccades",
        "Saccades after the event",
        DoubtKind.LOCKED_SACCADES,
        0,
        level=0.005,
        vetoes=True,
        measures=_on_average,
    ),
    Index("eyes_removed", "Eye artefacts removed", DoubtKind.EYES_REMOVED, 0, vetoes=True),
)
