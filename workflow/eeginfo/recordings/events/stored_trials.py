"""Find the epochs or averages that a file stores, and the event of each."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.io.time_zero import naming_annotations


@dataclass(frozen=True)
class StoredTrial:
    """An epoch or an average that the file stores.

    `time` is its tmin in seconds. `averaged` is the number of trials in an average (0 if unknown),
    and None for a single trial. `names` are those of its events at time 0.
    """

    samples: range
    time: float
    averaged: int | None
    names: list[str] = field(hash=False)


def stored_trials(recording: Recording) -> list[StoredTrial]:
    """Return the file's epochs, each named by the annotations that span it or lie at time 0."""
    counts: Sequence[int | None] = recording.averaged
    counts = counts or [None] * len(recording.trial_times)
    names = [
        list(dict.fromkeys(annotation.description for annotation in annotations))
        for annotations in naming_annotations(recording, recording.annotations)
    ]
    stored = zip(recording.trials, recording.trial_times, counts, names, strict=False)
    return [StoredTrial(*fields) for fields in stored]


def shared_times(trials: Collection[StoredTrial], sfreq: float) -> tuple[float, float]:
    """Return the half-open interval, in seconds from their events, that all the trials cover."""
    stop = min(trial.time + len(trial.samples) / sfreq for trial in trials)
    return max(trial.time for trial in trials), stop
