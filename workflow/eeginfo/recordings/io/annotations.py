"""Convert annotations to sample indices, and find those that mark boundaries and bad spans."""

import re
from collections import defaultdict
from collections.abc import Iterable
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
    firsts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    if len(firsts) > len(values) / 10:
        return []  # changes too often for markers: a clock, a comment or a voltage
    runs = defaultdict(list)
    for first, stop in zip(firsts.tolist(), [*firsts[1:].tolist(), len(values)], strict=True):
        value = values[first]
        runs[str(value) if isinstance(value, str) else f"{value:.10g}"].append((first, stop))
    # Pulses rise from a baseline value. Without a baseline, short runs are short states.
    lengths = {text: sum(stop - first for first, stop in spans) for text, spans in runs.items()}
    baseline = next((text for text in runs if lengths[text] > len(values) / 2), None)
    resting = {stop for _, stop in runs.get(baseline, [])} if baseline is not None else set()

    def steps_down(first: int) -> bool:
        is_number = values.dtype.kind in "iuf" and first > 0 and first not in resting
        return is_number and abs(values[first]) < abs(values[first - 1]) < np.inf

    annotations = []
    for text, spans in runs.items():
        are_pulses = baseline not in (None, text) and all(
            stop - first < PULSE_SECONDS * sfreq for first, stop in spans
        )
        if text not in ("", "nan", "inf"):
            for first, stop in spans:
                if are_pulses and steps_down(first):
                    continue
                is_point = are_pulses or stop - first == 1
                annotations.append(Annotation(first, first if is_point else stop, text))
    # The level between pulses can be selected, but is no event. Long pulses leave short gaps at 0.
    gaps = [stop - first for first, stop in runs.get("0", [])]
    if gaps and np.median(gaps) < PULSE_SECONDS * sfreq:
        baseline = "0"
    elif any(each.first < each.stop for each in annotations if each.description != baseline):
        return annotations
    return [as_kind(Alias, each) if each.description == baseline else each for each in annotations]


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
        if isinstance(annotation, Requested) or "boundary" in text.lower():
            return False
        return bool(SURELY_BAD.match(text)) or (len(samples) > 1 and samples not in trials)

    return [each for each in recording.annotations if BAD.match(each.description) and is_bad(each)]
