"""Count a file's events by name, and propose which events of a cohort to compare."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from eeginfo.recordings.events.matching import annotations_named, event_markers, match_names
from eeginfo.recordings.events.onsets import MIN_STIMULI
from eeginfo.recordings.events.sleep_stages import hypnogram_stages
from eeginfo.recordings.events.stored_trials import shared_times, stored_trials
from eeginfo.recordings.events.triggers import trigger_events
from eeginfo.recordings.io.annotations import BOUNDARY, SURELY_BAD, Alias, bad_annotations
from eeginfo.recordings.io.recording import Annotation, Recording
from eeginfo.recordings.report import AVERAGES, TRIALS

MAX_STIMULUS_SECONDS = 2  # a longer annotation is a state
SAME_EVENT_SECONDS = 0.1  # a trigger this near to an annotation may be its source
MAX_CODES = 4
# A whole name, or the type before its slash: BrainVision's types, and what detectors write.
NOT_A_STIMULUS = re.compile(
    r"response|rt|time 0|syncstatus|scanner|pulse artifact|blink|saccade|heartbeat|ecg|qrs|"
    r"art[ei]fact|spike|spindle|arousal|apno?ea",
    re.IGNORECASE,
)
# Why a name is not proposed. Each ends the sentence "Set aside ...".
STATE, BAD_DATA = "as states rather than stimuli", "as marks of bad data"
NO_STIMULUS, RARE = "as no stimuli by their names", "as too rare in most subjects"
FALLING, VARIANT = "as steps down on a trigger channel", "as tagged variants of other events"


@dataclass(frozen=True)
class Events:
    """A file's stored trials, or the markers of a continuous recording, by name."""

    counts: dict[str, int] = field(default_factory=dict)
    stored: str = ""  # TRIALS or AVERAGES, unless the recording is continuous
    extent: tuple[float, float] = (0, 0)  # the times that all stored trials cover
    sample_seconds: float = 0
    onsets: dict[str, list[float]] = field(default_factory=dict)  # in seconds
    set_aside: dict[str, str] = field(default_factory=dict)  # the reason, by name
    types: frozenset[str] = frozenset()  # the `trial_type`s, which include their "type/value"

    @property
    def states(self) -> list[str]:
        return sorted(name for name, reason in self.set_aside.items() if reason == STATE)


@dataclass(frozen=True)
class Proposal:
    """The events to compare. `doubt` says why the user should choose among them instead."""

    codes: list[str]
    counts: Counter[str]  # for every name, in all files
    set_aside: dict[str, str]  # the reason, for each of the other names
    doubt: str = ""


def count_events(recording: Recording, wanted: Sequence[str] = ()) -> Events:
    """Return the number of trials that each of the file's names selects, and each of `wanted`."""
    if recording.trial_times:
        return _count_stored(recording, wanted)
    triggers = trigger_events(recording, with_states=False)
    copied = _copied_codes(triggers, recording)
    present = {each.description for each in recording.annotations}
    recording.annotations += [each for each in triggers if each.description not in present]
    named: dict[str, list[Annotation]] = defaultdict(list)
    for annotation in recording.annotations:
        named[annotation.description].append(annotation)
    names = {each.description for each in recording.annotations if not isinstance(each, Alias)}
    falling = {each.description for each in triggers if isinstance(each, Alias)} - present
    names |= falling
    names -= {*filter(BOUNDARY.match, names), *(copied - present)}
    types = {name.partition("/")[0] for name in names} & named.keys() - names
    markers = {name: named[name] for name in sorted(names | types)}
    stages = hypnogram_stages(recording)
    ordinary = {each.description for each in event_markers(recording)} | types
    reasons = {
        name: STATE if name in stages else _reason(name, found, name in ordinary, recording.sfreq)
        for name, found in markers.items()
    }
    reasons |= dict.fromkeys(falling & names, FALLING)
    markers |= {name: annotations_named(recording, [name], wanted) for name in wanted}
    onsets = {
        name: [recording.time_of(first) for first in sorted({each.first for each in found})]
        for name, found in markers.items()
        if found
    }
    return Events(
        {name: len(times) for name, times in onsets.items()},
        onsets=onsets,
        set_aside={name: reason for name, reason in reasons.items() if reason},
        types=frozenset(types),
    )


def _count_stored(recording: Recording, wanted: Sequence[str]) -> Events:
    trials = stored_trials(recording)
    present = {name for trial in trials for name in trial.selectors if name}
    meant = {name: set(match_names(name, recording, present, wanted)) for name in wanted}
    counts: Counter[str] = Counter()
    for trial in trials:
        names = [*trial.names, *(name for name in wanted if meant[name] & trial.selectors)]
        counts.update(dict.fromkeys(filter(None, names), trial.averaged or 1))
    bad = Counter(each.description for each in bad_annotations(recording))
    return Events(
        dict(bad) | dict(counts),
        AVERAGES if recording.averaged else TRIALS,
        shared_times(trials, recording.sfreq),
        1 / recording.sfreq,
        set_aside=dict.fromkeys(bad.keys() - counts.keys(), BAD_DATA),
    )


def _copied_codes(triggers: Sequence[Annotation], recording: Recording) -> set[str]:
    """Return the trigger codes whose every event is an annotation too, as in a BIDS data set."""
    width = SAME_EVENT_SECONDS * recording.sfreq
    marked = {each.first // width + step for each in recording.annotations for step in (-1, 0, 1)}
    unmarked = {each.description for each in triggers if each.first // width not in marked}
    return {each.description for each in triggers} - unmarked


def _reason(name: str, markers: Sequence[Annotation], is_ordinary: bool, sfreq: float) -> str:
    """Return why the markers are not taken for stimuli, or "" if they are."""
    lengths = [marker.stop - marker.first for marker in markers]
    is_long = median(lengths) > MAX_STIMULUS_SECONDS * sfreq
    # A stimulus that is called "bad" always lasts equally long.
    if SURELY_BAD.match(name) or (not is_ordinary and (is_long or max(lengths) > min(lengths) + 1)):
        return BAD_DATA
    if NOT_A_STIMULUS.fullmatch(name.partition("/")[0]):
        return NO_STIMULUS
    return STATE if is_long else ""


def propose_events(files: Mapping[str, Sequence[Events]], wanted: Sequence[str] = ()) -> Proposal:
    """Return the `wanted` events, or else the stimuli that most subjects have in their `files`."""
    every = [file for own in files.values() for file in own]
    counts = _total(every)
    types = {name for file in every for name in file.types}
    if wanted:
        codes = [name for name in dict.fromkeys(wanted) if counts[name]]
        others = [name for name in counts if name not in {*codes, *types}]
        return Proposal(codes, counts, dict.fromkeys(others, "as not named by --events"))
    least = 1 if any(file.stored for file in every) else MIN_STIMULI
    having = Counter(
        name for own in files.values() for name, n in _total(own).items() if n >= least
    )
    aside = {name: RARE for name in counts if 2 * having[name] <= len(files)}
    aside |= {name: reason for file in every for name, reason in file.set_aside.items()}
    # As in MNE-BIDS, the values tell a type's events apart. Many values number its items instead.
    values = [name for name in counts if name.partition("/")[0] in types - {name}]
    stimuli = [name for name in counts if name not in aside]
    by_value = [name for name in stimuli if name not in types]
    by_type = [name for name in stimuli if name not in values]
    is_itemised = len(by_value) > MAX_CODES or any(aside.get(name) == RARE for name in values)
    takes_types = is_itemised and (len(by_type) > 1 or not by_value)
    hidden = set(values if takes_types else types)
    counts = Counter({name: count for name, count in counts.items() if name not in hidden})
    codes = [name for name, _ in counts.most_common() if name not in aside]
    plain = {code for code in codes if "/" not in code}
    if len(plain) > 1:
        aside |= {code: VARIANT for code in {*codes} - plain if plain & {*code.split("/")}}
        codes = [code for code in codes if code not in aside]
    aside = {name: aside[name] for name in counts if name in aside}
    return Proposal(codes, counts, aside, _doubt(codes, counts, every))


def _total(files: Sequence[Events]) -> Counter[str]:
    total: Counter[str] = Counter()
    for file in files:
        total.update(file.counts)
    return total


def _doubt(codes: Sequence[str], counts: Counter[str], files: Sequence[Events]) -> str:
    if len(codes) > MAX_CODES:
        return f"there are {len(codes)} kinds of event"
    for code in codes:
        rarer = [other for other in codes if counts[other] < 0.9 * counts[code]]
        if len(rarer) > 1 and _alternates(code, rarer, files):
            return f"'{code}' comes once in each trial of the other events"
    return ""


def _alternates(code: str, others: Sequence[str], files: Sequence[Events]) -> bool:
    """Tell whether the code takes turns with the others, as that of a trial's start does."""
    turns = []
    for file in files:
        events = [
            (time, name == code) for name in [code, *others] for time in file.onsets.get(name, [])
        ]
        turns += [first[1] != second[1] for first, second in pairwise(sorted(events))]
    return sum(turns) > 0.9 * len(turns)
