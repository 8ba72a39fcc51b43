"""Find the events at the time 0 of stored trials."""

from bisect import bisect_right
from collections.abc import Iterable

from eeginfo.recordings.io.annotations import Alias, bad_annotations
from eeginfo.recordings.io.recording import Annotation, Recording

# BrainVision's markers for the structure of the data, which are no events.
TIME_ZERO, NEW_SEGMENT = "Time 0/", "New Segment/"
# In samples. An event's latency and the trial's tmin may each have been rounded.
TIME_ZERO_TOLERANCE = 1.5


def naming_annotations(
    recording: Recording, annotations: Iterable[Annotation]
) -> list[list[Annotation]]:
    """Return, for each stored trial, the annotations that span it exactly or lie at its time 0."""
    if not recording.trial_times:
        return []
    trials, bad = recording.trials, set(bad_annotations(recording))
    starts = [trial.start for trial in trials]
    inside: list[list[Annotation]] = [[] for _ in trials]
    for annotation in annotations:
        is_event = not (isinstance(annotation, Alias) or annotation in bad)
        if is_event and not annotation.description.startswith((TIME_ZERO, NEW_SEGMENT)):
            inside[bisect_right(starts, annotation.first) - 1].append(annotation)
    return [
        _naming(events, trial, trial.start - tmin * recording.sfreq)
        for events, trial, tmin in zip(inside, trials, recording.trial_times, strict=True)
    ]


def _naming(events: list[Annotation], trial: range, time_zero: float) -> list[Annotation]:
    spanning = [event for event in events if range(event.first, event.stop) == trial]
    near = [
        event
        for event in events
        if event not in spanning and abs(event.first - time_zero) < TIME_ZERO_TOLERANCE
    ]
    nearest = min((abs(event.first - time_zero) for event in near), default=0)
    return spanning + [event for event in near if abs(event.first - time_zero) == nearest]
