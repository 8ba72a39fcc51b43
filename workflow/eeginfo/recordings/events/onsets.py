"""The events that trials are locked to, in a continuous record or in stored trials."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.names import name_key
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.events.spans import marks_named
from eeginfo.recordings.events.stages import stage_of
from eeginfo.recordings.io.marks import BAD, JOIN
from eeginfo.recordings.io.recording import Mark, Recording
from eeginfo.recordings.source import Source
from eeginfo.recordings.trials import Times, samples_before

# So many markers, at most so far apart, are stimuli. Fewer or slower ones start states.
LEAST_STIMULI, LONGEST_INTERVAL = 5, 10


@dataclass(frozen=True)
class StoredTrial:
    """`time` is that of its first sample. `averaged` is as in a `Timing`."""

    samples: range
    time: float
    averaged: int | None
    names: list[str]


def markers_of(recording: Recording) -> list[Mark]:
    """Without those of gaps, bad stretches and sleep stages."""
    texts = {mark.description for mark in recording.marks}
    wanted = {own for own in texts if not (JOIN.match(own) or BAD.match(own) or stage_of(own))}
    return [mark for mark in recording.marks if mark.description in wanted]


def onsets_of(recording: Recording, source: Source) -> list[int]:
    """A row without an annotation takes the markers of its condition's name, or the only kind."""
    counts = Counter(mark.description for mark in markers_of(recording))
    marks = marks_named(recording.marks, [source.annotation or source.condition])
    if not (marks or source.annotation) and len(counts) == 1:
        marks = markers_of(recording)
    if not marks:
        raise _unknown("marker", source, counts)
    first = recording.sample_at(source.start)
    stop = recording.length if source.stop is None else recording.sample_at(source.stop)
    return sorted({mark.first for mark in marks if first <= mark.first < stop})


def every_onset(recording: Recording, source: Source) -> list[int]:
    """Of all the markers that the sheet names for this file."""
    others = marks_named(recording.marks, source.other_annotations)
    whole = replace(source, start=0, stop=None)
    return sorted({*onsets_of(recording, whole), *(mark.first for mark in others)})


def stimuli(recording: Recording, source: Source) -> list[int]:
    """The row's markers, if they are points in time that repeat as stimuli do."""
    own = marks_named(markers_of(recording), [source.annotation] if source.annotation else [])
    if len(own) < LEAST_STIMULI or any(mark.stop - mark.first > 1 for mark in own):
        return []
    intervals = [later - earlier for earlier, later in pairwise(every_onset(recording, source))]
    if not intervals or median(intervals) > LONGEST_INTERVAL * recording.sfreq:
        return []
    return sorted({recording.sample_at(recording.time_of(m.first) + source.start) for m in own})


def stored_trials(recording: Recording) -> list[StoredTrial]:
    """A trial is named by the annotations that cover it, or that lie on its event."""
    counts: Sequence[int | None] = recording.averaged
    counts = counts or [None] * len(recording.trial_times)
    stored = zip(recording.trials, recording.trial_times, counts, strict=False)
    trials = [StoredTrial(*own, []) for own in stored]
    for mark in markers_of(recording) if trials else []:
        own = trials[bisect_right(trials, mark.first, key=lambda trial: trial.samples.start) - 1]
        event = own.samples.start - own.time * recording.sfreq
        if range(mark.first, mark.stop) == own.samples or abs(mark.first - event) < 1.5:
            own.names.append(mark.description)
    return trials


def chosen_trials(recording: Recording, source: Source) -> list[StoredTrial]:
    """An average goes by its whole name. Trials also go by a tag, as left in auditory/left."""
    trials, wanted = stored_trials(recording), source.annotation or source.condition
    counts = Counter(name for trial in trials for name in trial.names)
    names = {name for name in counts if name_key(name) == name_key(wanted)}
    if not recording.averaged:
        tags = ((name, [Mark(0, 0, tag) for tag in name.split("/")]) for name in counts)
        names |= {name for name, own in tags if marks_named(own, [wanted])}
    if names:
        return [trial for trial in trials if names.intersection(trial.names)]
    if source.annotation or (recording.averaged and len(trials) > 1):
        raise _unknown("average" if recording.averaged else "trial", source, counts)
    return trials


def _unknown(noun: str, source: Source, counts: Counter[str]) -> InputError:
    present = [
        f"'{name}'" + (f" ({count} times)" if count > 1 else "")
        for name, count in counts.most_common()
    ]
    if source.annotation:
        kind = f"no_{noun}: {source.annotation}"
        fault = f"it has no {noun} '{source.annotation}'"
    else:
        kind = f"{noun}_not_named"
        fault = f"the sheet names no {noun}"
    cause = f"{fault}; the file has {shorten(present, 12) or 'none'}."
    return InputError(Problem(kind, cause, "Name one in the sheet's `annotation` column."))


def bridged(recording: Recording, source: Source, bridge: Times) -> Recording:
    """Around each event, a straight line takes the place of the samples."""
    sfreq, gaps = recording.sfreq, []
    if recording.trial_times:
        origins = [(own.samples.start, own.time) for own in stored_trials(recording)]
    else:
        origins = [(onset, 0) for onset in every_onset(recording, source)]
    for sample, time in origins:
        first, stop = (sample + samples_before(edge - time, sfreq) for edge in bridge)
        gaps.append((max(first, 1), min(stop, recording.length - 1)))

    def read(channels: Sequence[int], first: int, stop: int) -> Floats:
        near = [(a, b) for a, b in gaps if a < b and a < stop and b > first]
        low, high = min([first, *(a - 1 for a, _ in near)]), max([stop, *(b + 1 for _, b in near)])
        x = recording.read(channels, low, high).copy()
        for a, b in near:
            x[a - low - 1 : b - low + 1] = np.linspace(x[a - low - 1], x[b - low], b - a + 2)
        return x[first - low : stop - low]

    return replace(recording, read=read)
