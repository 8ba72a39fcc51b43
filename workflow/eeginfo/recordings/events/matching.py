"""Match the name of an event to the annotations of a recording."""

import re
from collections.abc import Sequence

from eeginfo.core.names import name_key
from eeginfo.recordings.events.sleep_stages import stage_of, stages_selected_by
from eeginfo.recordings.io.annotations import BAD, BOUNDARY
from eeginfo.recordings.io.recording import Annotation, Recording


def event_markers(recording: Recording) -> list[Annotation]:
    """Return the annotations other than boundaries, BAD spans and sleep stages."""
    texts = {marker.description for marker in recording.annotations}
    wanted = {
        text for text in texts if not (BOUNDARY.match(text) or BAD.match(text) or stage_of(text))
    }
    return [marker for marker in recording.annotations if marker.description in wanted]


def annotations_named(annotations: Sequence[Annotation], names: Sequence[str]) -> list[Annotation]:
    """Return the annotations that match any of the names, or the sleep stages that they mean.

    BrainVision's type prefix, as in "Comment/eyes open", may be left out of a name.
    """
    keys = set(map(_event_key, names))
    stages = {stage for name in names for stage in stages_selected_by(name)}
    matching = {
        text
        for text in {annotation.description for annotation in annotations}
        if keys & {_event_key(text), _event_key(text.partition("/")[2])} or stage_of(text) in stages
    }
    return [annotation for annotation in annotations if annotation.description in matching]


def _event_key(name: str) -> str:
    """Normalise an event name for comparison. EEGLAB's numeric event 1 is read as "1.0"."""
    return name_key(re.sub(r"^(-?\d+)\.0$", r"\1", name))
