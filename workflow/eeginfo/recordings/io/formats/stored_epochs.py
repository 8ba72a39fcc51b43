"""Add what MNE's readers omit about the epochs in EEGLAB and BrainVision files."""

from collections.abc import Mapping
from itertools import pairwise

from eeginfo.recordings.io.annotations import JoinedName, as_kind
from eeginfo.recordings.io.recording import Annotation, Recording
from eeginfo.recordings.io.time_zero import NEW_SEGMENT, TIME_ZERO, naming_annotations


def name_eeglab_epochs(recording: Recording, events: list[Annotation]) -> None:
    """Name each epoch by its events at time 0. MNE's name, which joins all, stays an alias."""
    naming = naming_annotations(recording, events)
    # Some exporters list one event for each epoch, but not at its latency. MNE's names then hold.
    has_one_each = len(events) == len(naming) and sum(map(bool, naming)) < len(naming) / 2
    if not events or has_one_each:
        return
    names = {event.description for event in events}
    joined = [
        as_kind(JoinedName, epoch)
        for epoch in recording.annotations
        if "/" in epoch.description and epoch.description not in names
    ]
    recording.annotations = joined + [
        Annotation(trial.start, trial.stop, event.description)
        for trial, at_zero in zip(recording.trials, naming, strict=True)
        for event in at_zero
    ]


def add_brainvision_trials(recording: Recording, header: Mapping[str, str]) -> None:
    """Make the segments trials, if each has one Time 0 marker and they start before it."""
    zeros, joins = set(), {0, *recording.boundaries, recording.length}
    for marker in recording.annotations:
        if marker.description.startswith(TIME_ZERO):
            zeros.add(marker.first)
        elif marker.description.startswith(NEW_SEGMENT):
            joins.add(marker.first)
    segments = [range(*ends) for ends in pairwise(sorted(joins))]
    is_average = header.get("averaged", "").upper() == "YES"
    is_segmented = header.get("segmentationtype", "NOTSEGMENTED").upper() != "NOTSEGMENTED"
    if len(zeros) != len(segments) or not (len(segments) > 1 or is_segmented or is_average):
        return
    pairs = list(zip(segments, sorted(zeros), strict=True))
    tmins = [(segment.start - zero) / recording.sfreq for segment, zero in pairs]
    if all(zero in segment for segment, zero in pairs) and min(tmins) < 0:
        recording.trials, recording.trial_times = segments, tmins
        if is_average:
            count = header.get("averagedsegments", "")
            recording.averaged = [int(count) if count.isdecimal() else 0] * len(segments)
