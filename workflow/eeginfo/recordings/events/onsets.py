"""Find the events that trials are locked to, in continuous data or in stored epochs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.events.matching import (
    MAX_LISTED,
    event_markers,
    match_names,
    note_match,
    other_rows_annotations,
    row_annotations,
)
from eeginfo.recordings.events.sleep_stages import hypnogram_stages
from eeginfo.recordings.events.stored_trials import StoredTrial, stored_trials
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.source import Source
from eeginfo.recordings.trials import Times, first_sample_from

# Markers are taken for stimuli if there are at least this many, and their median interval is at
# most this many seconds. Fewer or slower markers are taken for the onsets of states.
MIN_STIMULI, LONGEST_INTERVAL = 5, 10


def event_onsets(recording: Recording, source: Source) -> list[int]:
    """Return the onset samples of a sheet row's events, between its `start` and `stop`.

    A row without an `annotation` takes the markers named like its condition, or else all markers if
    they have only one description.
    """
    markers = row_annotations(recording, source)
    if not markers:
        markers = event_markers(recording)
        counts = Counter(marker.description for marker in markers)
        if source.annotation or len(counts) != 1:
            raise _not_found_error("marker", source, counts)
    first = recording.sample_at(source.start)
    stop = recording.length if source.stop is None else recording.sample_at(source.stop)
    return sorted({marker.first for marker in markers if first <= marker.first < stop})


def all_event_onsets(recording: Recording, source: Source) -> list[int]:
    """Return the onset samples of the events that any row of the sheet names for this file."""
    others = other_rows_annotations(recording, source)
    whole = replace(source, start=0, stop=None)
    return sorted({*event_onsets(recording, whole), *(marker.first for marker in others)})


def stimulus_onsets(recording: Recording, source: Source) -> list[int]:
    """Return the row's onsets plus `start` if its markers repeat like stimuli, or else []."""
    if not source.annotation:
        return []
    markers = row_annotations(recording, source)
    stages = hypnogram_stages(recording)
    markers = [marker for marker in markers if marker.description not in stages]
    if len(markers) < MIN_STIMULI or any(marker.stop - marker.first > 1 for marker in markers):
        return []
    intervals = [
        later - earlier for earlier, later in pairwise(all_event_onsets(recording, source))
    ]
    if not intervals or median(intervals) > LONGEST_INTERVAL * recording.sfreq:
        return []
    return sorted(
        {recording.sample_at(recording.time_of(marker.first) + source.start) for marker in markers}
    )


def chosen_trials(recording: Recording, source: Source) -> list[StoredTrial]:
    """Return the stored epochs that a sheet row selects."""
    trials = stored_trials(recording)
    present = {name for trial in trials for name in trial.selectors}
    wanted = source.annotation or source.condition
    if names := match_names(wanted, recording, present, source.other_annotations):
        return [trial for trial in trials if trial.selectors.intersection(names)]
    if source.annotation or (recording.averaged and len(trials) > 1):
        counts = Counter(name for trial in trials for name in trial.names)
        raise _not_found_error("average" if recording.averaged else "trial", source, counts)
    return trials


def note_what_matched(recording: Recording, source: Source, has_trials: bool) -> None:
    """Note how the row's name was matched, unless it leaves no doubt."""
    wanted = source.annotation or (source.condition if has_trials else "")
    if not wanted:
        return
    present = {annotation.description for annotation in recording.annotations}
    if has_trials and recording.trial_times:
        present = {name for trial in stored_trials(recording) for name in trial.selectors}
    note_match(wanted, recording, present, source.other_annotations)


def _not_found_error(noun: str, source: Source, counts: Counter[str]) -> InputError:
    """Build the error for a marker, trial or average that is missing or was not named."""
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
    cause = f"{fault}; the file has {shorten(present, MAX_LISTED) or 'none'}."
    return InputError(Problem(kind, cause, "Name one in the sheet's `annotation` column."))


def interpolate_around_events(recording: Recording, source: Source, bridge: Times) -> Recording:
    """Interpolate linearly over the interval `bridge` around each event, whenever data are read."""
    sfreq = recording.sfreq
    gaps = []
    if recording.trial_times:
        origins = [(trial.samples.start, trial.time) for trial in stored_trials(recording)]
    else:
        origins = [(onset, 0) for onset in all_event_onsets(recording, source)]
    for sample, time in origins:
        first, stop = (sample + first_sample_from(edge - time, sfreq) for edge in bridge)
        gaps.append((max(first, 1), min(stop, recording.length - 1)))

    def read(channels: Sequence[int], first: int, stop: int) -> Floats:
        overlapping = [
            (start, end) for start, end in gaps if start < end and start < stop and end > first
        ]
        # Read on to the samples that anchor the line on either side of each gap.
        low = min([first, *(start - 1 for start, _ in overlapping)])
        high = max([stop, *(end + 1 for _, end in overlapping)])
        x = recording.read(channels, low, high).copy()
        for start, end in overlapping:
            x[start - low - 1 : end - low + 1] = np.linspace(
                x[start - low - 1], x[end - low], end - start + 2
            )
        return x[first - low : stop - low]

    return replace(recording, read=read)
