"""Find the epochs or averages that a file stores, and the event of each."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from eeginfo.recordings.io.annotations import JoinedName
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.io.time_zero import naming_annotations


@dataclass(frozen=True)
class StoredTrial:
    """An epoch or an average that the file stores.

    `time` is its tmin in seconds. `averaged` is the number of trials in an average (0 if unknown),
    and None for a single trial. `names` are those of its events at time 0. `selectors` are the
    names that select it: those, and MNE's joined name for an EEGLAB epoch.
    """

    samples: range
    time: float
    averaged: int | None
    names: list[str] = field(hash=False)
    selectors: frozenset[str]


def stored_trials(recording: Recording) -> list[StoredTrial]:
    """Return the file's epochs, each named by the annotations that span it or lie at time 0."""
    counts: Sequence[int | None] = recording.averaged
    counts = counts or [None] * len(recording.trial_times)
    names = [
        list(dict.fromkeys(annotation.description for annotation in annotations))
        for annotations in naming_annotations(recording, recording.annotations)
    ]
    joined = {
        annotation.first: [annotation.description]
        for annotation in recording.annotations
        if isinstance(annotation, JoinedName)
    }
    selectors = [
        frozenset(at_zero + joined.get(trial.start, []))
        for trial, at_zero in zip(recording.trials, names, strict=False)
    ]
    stored = zip(recording.trials, recording.trial_times, counts, names, selectors, strict=False)
    return [StoredTrial(*fields) for fields in stored]


def shared_times(trials: Collection[StoredTrial], sfreq: float) -> tuple[float, float]:
    """Return the half-open interval, in seconds from their events, that all the trials cover."""
    stop = min(trial.time + len(trial.samples) / sfreq for trial in trials)
    return max(trial.time for trial in trials), stop
