"""Count a file's events by name, and propose which events of a cohort to compare."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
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
    annotated = _names(recording.annotations)
    triggers = [trigger for trigger in triggers if trigger.description not in annotated]
    copied = _copied_codes(triggers, recording)
    recording.annotations += triggers
    by_name: dict[str, list[Annotation]] = defaultdict(list)
    for annotation in recording.annotations:
        by_name[annotation.description].append(annotation)

    # Of the aliases, the falling triggers are listed, and so is "type" beside "type/value".
    falling = _names(trigger for trigger in triggers if isinstance(trigger, Alias)) - copied
    names = _names(marker for marker in recording.annotations if not isinstance(marker, Alias))
    names = {name for name in (names - copied) | falling if not BOUNDARY.match(name)}
    prefixes = {name.partition("/")[0] for name in names}
    types = {prefix for prefix in prefixes if prefix in by_name and prefix not in names}
    markers = {name: by_name[name] for name in sorted(names | types)}

    ordinary = _names(event_markers(recording)) | types
    reasons = {
        name: _reason(name, found, name in ordinary, recording.sfreq)
        for name, found in markers.items()
    }
    reasons |= {name: STATE for name in hypnogram_stages(recording) if name in markers}
    reasons |= {name: FALLING for name in falling if name in markers}

    markers |= {name: annotations_named(recording, [name], wanted) for name in wanted}
    onsets = {
        name: sorted({recording.time_of(marker.first) for marker in found})
        for name, found in markers.items()
        if found
    }
    return Events(
        {name: len(times) for name, times in onsets.items()},
        onsets=onsets,
        set_aside={name: reason for name, reason in reasons.items() if reason},
        types=frozenset(types),
    )


def _names(annotations: Iterable[Annotation]) -> set[str]:
    return {annotation.description for annotation in annotations}


def _count_stored(recording: Recording, wanted: Sequence[str]) -> Events:
    trials = stored_trials(recording)
    present = {name for trial in trials for name in trial.selectors if name}
    meant = {name: set(match_names(name, recording, present, wanted)) for name in wanted}
    counts: Counter[str] = Counter()
    for trial in trials:
        names = [*trial.names, *(name for name in wanted if meant[name] & trial.selectors)]
        counts.update(dict.fromkeys(filter(None, names), trial.averaged or 1))
    bad = Counter(span.description for span in bad_annotations(recording))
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
    bins = {annotation.first // width for annotation in recording.annotations}
    marked = {number + step for number in bins for step in (-1, 0, 1)}
    unmarked = [trigger for trigger in triggers if trigger.first // width not in marked]
    return _names(triggers) - _names(unmarked)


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
    all_files = [file for subject_files in files.values() for file in subject_files]
    counts = _total(all_files)
    types = {name for file in all_files for name in file.types}
    if wanted:
        codes = [name for name in dict.fromkeys(wanted) if counts[name]]
        others = [name for name in counts if name not in {*codes, *types}]
        return Proposal(codes, counts, dict.fromkeys(others, "as not named by --events"))

    least = 1 if any(file.stored for file in all_files) else MIN_STIMULI
    subject_counts: Counter[str] = Counter()
    for subject_files in files.values():
        totals = _total(subject_files)
        subject_counts.update(name for name, count in totals.items() if count >= least)
    aside = {name: RARE for name in counts if 2 * subject_counts[name] <= len(files)}
    for file in all_files:
        aside |= file.set_aside
    for name in _counted_twice(list(counts), types, aside):
        del counts[name]
    codes = [name for name, _ in counts.most_common() if name not in aside]
    aside |= dict.fromkeys(_tagged_variants(codes), VARIANT)
    codes = [code for code in codes if code not in aside]
    aside = {name: aside[name] for name in counts if name in aside}
    return Proposal(codes, counts, aside, _doubt(codes, counts, all_files))


def _counted_twice(names: Sequence[str], types: set[str], aside: Mapping[str, str]) -> set[str]:
    """Return either the BIDS types or their "type/value" names, which count the same events.

    As in MNE-BIDS, the values tell a type's events apart. Many values number its items instead.
    """
    values = {name for name in names if "/" in name and name.partition("/")[0] in types}
    stimuli = [name for name in names if name not in aside]
    by_value = [name for name in stimuli if name not in types]
    by_type = [name for name in stimuli if name not in values]
    is_itemised = len(by_value) > MAX_CODES or any(aside.get(name) == RARE for name in values)
    takes_types = is_itemised and (len(by_type) > 1 or not by_value)
    return values if takes_types else types


def _tagged_variants(codes: Sequence[str]) -> list[str]:
    """Return names such as "Noise/Control", if "Control" is one of several plain names."""
    plain = {code for code in codes if "/" not in code}
    if len(plain) < 2:
        return []
    return [code for code in codes if code not in plain and plain.intersection(code.split("/"))]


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
