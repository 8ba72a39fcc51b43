"""Find the epochs or averages that a file stores, and the event of each."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from eeginfo.recordings.events.matching import event_markers
from eeginfo.recordings.io.recording import Recording


@dataclass(frozen=True)
class StoredTrial:
    """An epoch or an average that the file stores.

    `time` is its tmin in seconds. `averaged` is the number of trials in an average (0 if unknown),
    and None for a single trial. `names` are its event names.
    """

    samples: range
    time: float
    averaged: int | None
    names: list[str]


def stored_trials(recording: Recording) -> list[StoredTrial]:
    """Return the file's epochs, each named by the annotations that span it or lie at time 0."""
    counts: Sequence[int | None] = recording.averaged
    counts = counts or [None] * len(recording.trial_times)
    stored = zip(recording.trials, recording.trial_times, counts, strict=False)
    trials = [StoredTrial(samples, time, count, []) for samples, time, count in stored]
    if not trials:
        return []
    starts = [trial.samples.start for trial in trials]
    for marker in event_markers(recording):
        trial = trials[bisect_right(starts, marker.first) - 1]
        event = trial.samples.start - trial.time * recording.sfreq
        if range(marker.first, marker.stop) == trial.samples or abs(marker.first - event) < 1.5:
            trial.names.append(marker.description)
    return trials
