"""Convert annotations to sample indices, and find those that mark boundaries and bad spans."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eeginfo.recordings.io.recording import Annotation, Recording

# Descriptions that mark a discontinuity, such as MNE's "EDGE boundary", EEGLAB's "boundary",
# BrainVision's "New Segment", ERPLAB's -99 and EGI's "epoc". BrainVision adds a prefix "type/".
BOUNDARY = re.compile(
    r"(\w+/)?(edge\b|edge_|boundary|new segment|bad.boundary|bad_acq_skip|-99(\.0)?$|epoc$|"
    r"dc.?correction|discontinu|recording.(paused|resumed|restarted|gap)|segment: rec start)",
    re.IGNORECASE,
)
# MNE rejects whatever starts with "bad". A stimulus may be called "bad" or "badge" too, so only the
# second pattern, as in "BAD_blink" and BrainVision's "Bad Interval", leaves no doubt.
BAD = re.compile(r"bad|comment/bad", re.IGNORECASE)
SURELY_BAD = re.compile(r"BAD(?![A-Z])|(?i:bad[_ ]|comment/bad)")
# A trigger code that is always held for less than this marks a point in time.
PULSE_SECONDS = 1.0


class Event(NamedTuple):
    """An annotation in seconds from the first sample. A point in time has duration 0."""

    onset: float
    duration: float
    text: str


class Alias(Annotation):
    """A name that can be selected but is no event of its own, as "type" is beside "type/value"."""


class JoinedName(Alias):
    """MNE's name for an EEGLAB epoch with several events, as in "square/rt". It has no tags."""


class Requested(Annotation):
    """An event that the sheet asks for by name, and that therefore marks no bad span."""


def as_kind(kind: type[Annotation], annotation: Annotation) -> Annotation:
    return kind(annotation.first, annotation.stop, annotation.description)


def events_to_annotations(events: Iterable[Event], recording: Recording) -> list[Annotation]:
    """Convert events from seconds to samples, cropped to the recording. Drop those outside it."""
    at, length = recording.sample_at, recording.length
    annotations = [
        Annotation(at(onset), at(onset + duration), text) for onset, duration, text in events
    ]
    return [
        Annotation(max(annotation.first, 0), min(annotation.stop, length), annotation.description)
        for annotation in annotations
        if annotation.stop >= 0 and annotation.first <= length
    ]


def annotations_from_runs(values: NDArray[Any], sfreq: float) -> list[Annotation]:
    """Convert a marker channel to annotations, one for each run of a constant value.

    Single samples and short pulses become points in time. As in `mne.find_events`, a step down
    from one pulse is no further one.
    """
    if values.dtype.kind == "f":
        values = np.nan_to_num(values, nan=np.inf)  # so that empty cells form runs
    runs = _runs_by_value(values)
    # Pulses rise from a baseline value. Without a baseline, short runs are short states.
    baseline = next((text for text in runs if sum(map(len, runs[text])) > len(values) / 2), None)
    after_baseline = {run.stop for run in runs[baseline]} if baseline is not None else set()

    def steps_down(first: int) -> bool:
        if values.dtype.kind not in "iuf" or first == 0 or first in after_baseline:
            return False
        return bool(abs(values[first]) < abs(values[first - 1]) < np.inf)

    annotations = []
    for text in runs:
        if text in ("", "nan", "inf"):
            continue
        are_short = max(map(len, runs[text])) < PULSE_SECONDS * sfreq
        are_pulses = are_short and baseline not in (None, text)
        for run in runs[text]:
            if not (are_pulses and steps_down(run.start)):
                is_point = are_pulses or len(run) == 1
                annotations.append(Annotation(run.start, run.start if is_point else run.stop, text))

    # The level between pulses can be selected, but is no event. Long pulses leave short gaps at 0.
    has_states = any(run.first < run.stop for run in annotations if run.description != baseline)
    if "0" in runs and np.median([len(gap) for gap in runs["0"]]) < PULSE_SECONDS * sfreq:
        baseline = "0"
    elif has_states:
        return annotations
    return [as_kind(Alias, run) if run.description == baseline else run for run in annotations]


def _runs_by_value(values: NDArray[Any]) -> dict[str, list[range]]:
    """Return the samples of each run of a constant value, by that value as text."""
    firsts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]]).tolist()
    if len(firsts) > len(values) / 10:
        return {}  # changes too often for markers: a clock, a comment or a voltage
    runs = defaultdict(list)
    for first, stop in pairwise([*firsts, len(values)]):
        value = values[first]
        runs[str(value) if isinstance(value, str) else f"{value:.10g}"].append(range(first, stop))
    return dict(runs)


def find_boundaries(recording: Recording) -> list[int]:
    """Return the sorted indices of the samples that follow a discontinuity."""
    marked = [
        annotation for annotation in recording.annotations if BOUNDARY.match(annotation.description)
    ]
    boundaries = {*recording.boundaries, *(annotation.first for annotation in marked)}
    boundaries |= {trial.start for trial in recording.trials}
    # An acquisition skip stays in the data, so its end is a discontinuity too. The duration of an
    # EEGLAB boundary, by contrast, is that of the data that were removed.
    boundaries |= {
        annotation.stop for annotation in marked if annotation.description.lower() == "bad_acq_skip"
    }
    # Recorders mark their own first sample, some of them counting from 1.
    return sorted(sample for sample in boundaries if 1 < sample < recording.length)


def bad_annotations(recording: Recording) -> list[Annotation]:
    """Return the annotations that mark bad data. "BAD boundary" marks a discontinuity instead.

    A name such as "bad" is an ordinary one for a point in time, and for a stored trial.
    """
    trials = set(recording.trials)

    def is_bad(annotation: Annotation) -> bool:
        text, samples = annotation.description, range(annotation.first, annotation.stop)
        if not BAD.match(text) or isinstance(annotation, Requested) or "boundary" in text.lower():
            return False
        return bool(SURELY_BAD.match(text)) or (len(samples) > 1 and samples not in trials)

    return list(filter(is_bad, recording.annotations))
