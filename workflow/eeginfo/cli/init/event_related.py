"""Recognise an event-related study, and choose its conditions and spans."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eeginfo.cli.init.bids import ENTITIES
from eeginfo.cli.init.design import Design, Entry
from eeginfo.cli.init.headers import Headers, list_rates
from eeginfo.cli.init.study_files import Setting
from eeginfo.cli.init.vocabulary import REPEATS, RUNS
from eeginfo.errors import InputError, shorten
from eeginfo.planning.bids import ALL_RUNS
from eeginfo.recordings.events.onsets import LONGEST_INTERVAL, MIN_STIMULI
from eeginfo.recordings.report import AVERAGES
from eeginfo.recordings.trials import DEFAULT_SPAN
from eeginfo.studies.contrast.sheet import BY_EVENT

MIN_FILE_SHARE = 0.8  # of files that hold trials, or enough markers
MIN_MARKERS, MAX_CODES = 15, 4
GRID_SECONDS, MIN_SPAN_SECONDS = 0.05, 0.2
OVERLAP_SHARE = 0.02  # of trials whose span may overlap the next one's
NUMBERED_REPEAT = re.compile(
    rf"({'|'.join([*RUNS, *REPEATS, 'r', 'ses', 'session'])})?\W*\d+", re.I
)


@dataclass(frozen=True)
class EventStudy:
    """The events that the files share."""

    stored: str  # TRIALS or AVERAGES, unless the recordings are continuous
    codes: list[str]  # the events to compare
    counts: Counter[str]  # of trials, for every code
    span: tuple[float, float]  # the seconds that stored trials cover, or that fit between markers


def detect_event_study(design: Design, headers: Headers) -> EventStudy | None:
    """Return the shared events, if nearly all files hold trials or frequent stimulus markers."""
    readable = [entry for entry in design.entries if not headers[entry.path].error]
    files = [headers[entry.path].events for entry in readable]
    counts = sum((Counter(file.counts) for file in files), Counter[str]())
    epoched = [file for file in files if file.stored and file.extent[0] < 0 < file.extent[1]]
    if len(epoched) >= MIN_FILE_SHARE * len(files):
        sample = 1 / max(header.sfreq for header in headers.values())
        first = _floor_to_few_digits(max(file.extent[0] for file in epoched), sample)
        stop = _floor_to_few_digits(min(file.extent[1] for file in epoched), sample)
        codes = _common_codes(readable, headers, min_trials=1)
        return EventStudy(epoched[0].stored, codes, counts, (first, stop))
    codes = _common_codes(readable, headers, min_trials=MIN_STIMULI)
    onsets = [sorted({t for code in codes for t in file.onsets.get(code, [])}) for file in files]
    file_intervals = [np.diff(times) for times in onsets if len(times) >= MIN_MARKERS]
    if len(file_intervals) < MIN_FILE_SHARE * len(files):
        return None
    intervals = np.concatenate(file_intervals)
    length = _floor_to_grid(float(np.quantile(intervals, OVERLAP_SHARE)))
    if np.median(intervals) > LONGEST_INTERVAL or length < MIN_SPAN_SECONDS:
        return None
    before = min(-DEFAULT_SPAN[0], _floor_to_grid(length / 4))
    return EventStudy("", codes, counts, (-before, _floor_to_grid(min(1, length - before))))


def _common_codes(entries: Sequence[Entry], headers: Headers, min_trials: int) -> list[str]:
    """Return the commonest codes that most subjects have, preferring plain ones to tagged (a/b)."""
    subjects = defaultdict(set)
    totals: Counter[str] = Counter()
    for entry in entries:
        for code, count in headers[entry.path].events.counts.items():
            totals[code] += count
            if count >= min_trials:
                subjects[code].add(entry.subject)
    subject_count = len({entry.subject for entry in entries})
    shared = [code for code, _ in totals.most_common() if 2 * len(subjects[code]) > subject_count]
    untagged = [code for code in shared if "/" not in code]
    return (untagged if len(untagged) > 1 else shared)[:MAX_CODES]


def split_by_event(design: Design, study: EventStudy, headers: Headers) -> Design:
    """Give each file a row per code. Numbered runs pool; other conditions cross with the codes."""
    has_conditions = len(design.conditions) > 1
    are_repeats = has_conditions and all(map(NUMBERED_REPEAT.fullmatch, design.conditions))
    codes = {
        path: [code for code in study.codes if code in header.events.counts]
        for path, header in headers.items()
    }
    splits = any(len(file_codes) > 1 for file_codes in codes.values())
    notes = [_describe_events(study, headers), *design.notes]
    if are_repeats and splits:
        notes.append(f"{shorten(design.conditions)} pool, since the events give the conditions.")
    else:
        notes += design.condition_notes
    entries = []
    for entry in design.entries:
        for code in codes[entry.path] or [""]:
            name = re.sub(r"^(Stimulus|Comment)/|(?<=S) +|(?<=\d)\.0$", "", code).replace("/", "_")
            if not splits:
                name = entry.condition
            elif has_conditions and not are_repeats:
                name = f"{entry.condition}_{name or study.codes[0]}"
            entries.append(replace(entry, condition=name or study.codes[0], annotation=code))
    bids = _bids_keys_for_events(design) if design.bids and splits else design.bids
    return Design(entries, notes, bids)


def _bids_keys_for_events(design: Design) -> dict[str, str]:
    """Return the `bids` section that compares the events of one task and session, runs pooled."""
    keys = design.bids or {}
    entity = keys["condition"]
    if len(design.conditions) > 1 and entity != "run":
        raise InputError(
            f"Nothing was written, because both the events and the {entity} could give the "
            f"conditions. Choose one {entity} of {shorten(design.conditions)}, as in --pattern "
            f"'*_{ENTITIES[entity]}-{design.conditions[0]}_*', or ignore the events with "
            "--continuous."
        )
    return keys | {"condition": BY_EVENT, "run": keys.get("run", ALL_RUNS)}


def _describe_events(study: EventStudy, headers: Headers) -> str:
    """List the events and the rate, which for a matrix may have been derived from its times."""
    kind = f"hold {study.stored}" if study.stored else "have repeated markers"
    listed = [f"'{code}' ({count:,})" for code, count in study.counts.most_common()]
    text = f"The files, at {list_rates(headers.values())} Hz, {kind}"
    text += f", with these numbers of trials: {shorten(listed, 12)}." if listed else "."
    if study.counts.keys() - study.codes:
        text += (
            f" Only {shorten(study.codes) or 'the files'} are compared; the sheet's `annotation` "
            "chooses others."
        )
    return text if study.stored else f"{text} To ignore the markers, start again with --continuous."


def trial_settings(study: EventStudy) -> list[Setting]:
    """Return the trials' spans, the measures and the other settings that only trials need."""
    first, stop = study.span
    trials: dict[str, object] = {} if study.stored else {"span": [first, stop]}
    window = min(0.1, stop)
    trials |= {
        "baseline": [max(first, DEFAULT_SPAN[0]), 0],
        "response": [0, min(stop, DEFAULT_SPAN[1])],
    }
    trials["window"] = {"seconds": window, "step": window / 2}
    fits = "the files have their own span" if study.stored else "the span fits between the markers"
    trials_reason = f"seconds from each event; {fits}. Set `response` to your component's time"
    measures = ["evoked_amplitude", "pci_st"]
    if study.stored != AVERAGES:
        measures.append("lz1")
    variants_reason = "a filter against alpha would distort the response"
    return [
        Setting("trials", trials, trials_reason),
        Setting("measures", measures, "the response's size and its complexity"),
        Setting("variants", {"alpha_removed": False}, variants_reason),
        Setting("outliers", {"measures": []}, "nobody is excluded for a large or small response"),
        Setting("min_epochs", MIN_STIMULI, "an average of fewer trials is dropped"),
    ]


def _floor_to_few_digits(seconds: float, sample: float) -> float:
    """Round down to the fewest decimals that move the time by less than a sample."""
    floors = (math.floor(seconds * 10**digits + 1e-6) / 10**digits for digits in range(1, 9))
    return next(floor for floor in floors if seconds - floor < 0.99 * sample)


def _floor_to_grid(seconds: float) -> float:
    return round(math.floor(seconds / GRID_SECONDS + 1e-6) * GRID_SECONDS, 2)
