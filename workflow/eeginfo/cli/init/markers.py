"""Count the markers or stored trials of one file."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from eeginfo.recordings.events.matching import event_markers
from eeginfo.recordings.events.stored_trials import stored_trials
from eeginfo.recordings.events.triggers import trigger_events
from eeginfo.recordings.io.annotations import events_to_annotations
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.report import AVERAGES, TRIALS

MAX_STIMULUS_SECONDS = 2  # a longer annotation is a state
NOT_A_STIMULUS = re.compile(
    r"^0(\.0)?$|^r\W*\d|^rt$|^tr$|respon|^resp|button|key|sync|heart|e[ck]g|qrs|blink|sacc|"
    r"fixation|volume|artefact|artifact|spike|spindle|arousal|apn[o]?ea|movement",
    re.I,
)


@dataclass(frozen=True)
class Events:
    """A file's stored trials, or the stimulus markers of a continuous recording."""

    counts: dict[str, int] = field(default_factory=dict)  # of trials, by event code
    stored: str = ""  # TRIALS or AVERAGES, unless the recording is continuous
    extent: tuple[float, float] = (0, 0)  # the times that all stored trials cover
    onsets: dict[str, list[float]] = field(default_factory=dict)  # in seconds, by event code
    states: tuple[str, ...] = ()  # the annotations that are too long for a stimulus


def summarise_events(recording: Recording) -> Events:
    if trials := stored_trials(recording):
        counts: Counter[str] = Counter()
        for trial in trials:
            counts.update(dict.fromkeys(filter(None, trial.names), trial.averaged or 1))
        for name in list(counts):  # as in MNE, square also selects the trials of square/rt
            tags = [tag for tag in name.split("/") if tag != name and tag in counts]
            if tags and not recording.averaged:
                counts[tags[0]] += counts.pop(name)
        stop = min(trial.time + len(trial.samples) / recording.sfreq for trial in trials)
        extent = max(trial.time for trial in trials), stop
        return Events(dict(counts), AVERAGES if recording.averaged else TRIALS, extent)
    onsets, states = defaultdict(list), set()
    markers = event_markers(recording)
    markers = markers or events_to_annotations(trigger_events(recording), recording)
    for marker in markers:
        if NOT_A_STIMULUS.search(marker.description):
            continue
        if marker.stop - marker.first > MAX_STIMULUS_SECONDS * recording.sfreq:
            states.add(marker.description)
        else:
            onsets[marker.description].append(recording.time_of(marker.first))
    counted = {name: len(times) for name, times in onsets.items()}
    return Events(counted, onsets=dict(onsets), states=tuple(sorted(states)))
