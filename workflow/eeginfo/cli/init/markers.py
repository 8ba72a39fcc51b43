"""What a file says about responses to events."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from eeginfo.recordings.events.onsets import markers_of, stored_trials
from eeginfo.recordings.events.triggers import trigger_events
from eeginfo.recordings.io.marks import marks_of
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.report import AVERAGES, TRIALS

# An event that lasts longer, in seconds, is a state.
LONGEST_STIMULUS = 2
NO_STIMULUS = re.compile(
    r"^0(\.0)?$|^r\W*\d|^rt$|^tr$|respon|^resp|button|key|sync|heart|e[ck]g|qrs|blink|sacc|"
    r"fixation|volume|artefact|artifact|spike|spindle|arousal|apn[o]?ea|movement",
    re.I,
)


@dataclass(frozen=True)
class Markers:
    """`counts` are those of the trials by name, and `extent` the times that stored ones share.

    A continuous record has `onsets` in seconds, and its longer annotations are `states`.
    """

    counts: dict[str, int] = field(default_factory=dict)
    stored: str = ""
    extent: tuple[float, float] = (0, 0)
    onsets: dict[str, list[float]] = field(default_factory=dict)
    states: tuple[str, ...] = ()


def markers_in(recording: Recording) -> Markers:
    if trials := stored_trials(recording):
        counts: Counter[str] = Counter()
        for trial in trials:
            counts.update(dict.fromkeys(filter(None, trial.names), trial.averaged or 1))
        for name in [] if recording.averaged else list(counts):  # square also takes square/rt
            if tags := [tag for tag in name.split("/") if tag != name and tag in counts]:
                counts[tags[0]] += counts.pop(name)
        stop = min(own.time + len(own.samples) / recording.sfreq for own in trials)
        extent = max(own.time for own in trials), stop
        return Markers(dict(counts), AVERAGES if recording.averaged else TRIALS, extent)
    onsets, states = defaultdict(list), set()
    for mark in markers_of(recording) or marks_of(trigger_events(recording), recording):
        if NO_STIMULUS.search(mark.description):
            continue
        if mark.stop - mark.first > LONGEST_STIMULUS * recording.sfreq:
            states.add(mark.description)
        else:
            onsets[mark.description].append(recording.time_of(mark.first))
    counted = {name: len(own) for name, own in onsets.items()}
    return Markers(counted, onsets=dict(onsets), states=tuple(sorted(states)))
