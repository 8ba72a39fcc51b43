"""Recognise an event-related study, and choose its conditions and spans."""

import math
import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eeginfo.cli.init.bids import ENTITIES
from eeginfo.cli.init.design import Design
from eeginfo.cli.init.headers import Header, Headers, list_rates
from eeginfo.cli.init.study_files import Setting
from eeginfo.cli.init.vocabulary import REPEATS, RUNS
from eeginfo.core.names import name_key
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import InputError, shorten
from eeginfo.planning.bids import ALL_RUNS
from eeginfo.planning.conditions import BY_EVENT
from eeginfo.recordings.events.counts import Events, Proposal, count_events, propose_events
from eeginfo.recordings.events.matching import MAX_LISTED
from eeginfo.recordings.events.onsets import LONGEST_INTERVAL, MIN_STIMULI
from eeginfo.recordings.report import AVERAGES
from eeginfo.recordings.trials import DEFAULT_SPAN

MIN_FILE_SHARE = 0.8  # of files that hold trials, or enough markers
MIN_MARKERS, LONGEST_AVERAGE_SECONDS = 15, 3
GRID_SECONDS, MIN_SPAN_SECONDS = 0.05, 0.2
OVERLAP_SHARE = 0.02  # of trials whose span may overlap the next one's
NUMBERED_REPEAT = re.compile(
    rf"({'|'.join([*RUNS, *REPEATS, 'r', 'ses', 'session'])})?\W*\d+", re.I
)


@dataclass(frozen=True)
class EventStudy:
    """The trials that the files share."""

    stored: str  # TRIALS or AVERAGES, unless the recordings are continuous
    span: tuple[float, float]  # in seconds from the event
    span_reason: str


def with_tmin(headers: Headers, tmin: float | None) -> Headers:
    """Return the headers with `tmin` as the time of the first sample, where a file states none."""
    if tmin is None:
        return headers
    if tmin >= 0:
        raise InputError(f"--tmin must be below 0 s, so that there is a baseline, not {tmin:g}.")
    untimed = [path for path, header in headers.items() if not header.events.stored]
    return {**headers, **{path: _recount(headers[path], tmin=tmin) for path in untimed}}


def _recount(header: Header, names: Sequence[str] = (), tmin: float | None = None) -> Header:
    source = replace(header.source, tmin=tmin or header.source.tmin, other_annotations=names)
    header = replace(header, source=source)
    if header.error:
        return header
    return replace(header, events=count_events(header.open().recording, names))


def event_design(
    design: Design, headers: Headers, questions: list[str], names: Sequence[str] = ()
) -> tuple[Design, EventStudy | None]:
    """Return the design with the events listed and, if they give trials, made its conditions."""
    if names:
        headers = {path: _recount(header, names) for path, header in headers.items()}
    readable = [header for header in headers.values() if not header.error]
    by_subject = defaultdict(list)
    for entry in design.entries:
        if not headers[entry.path].error:
            by_subject[entry.subject].append(headers[entry.path].events)
    proposal = propose_events(by_subject, names)
    if absent := [repr(name) for name in names if name not in proposal.codes]:
        proposal = replace(propose_events(by_subject), doubt=f"no file has {shorten(absent)}")
        if not proposal.counts:
            raise InputError("--events names markers, but the files have none. Leave it out.")
    files, codes = [header.events for header in readable], proposal.codes
    study = _stored_study(files) or _marker_study(files, codes, is_wanted=bool(names))
    listed = _list_events(proposal)
    if not study:
        notes = list(design.notes)
        if listed:
            notes.append(f"No trials are cut, unless --events names their markers.{listed}")
        if max(header.seconds for header in readable) <= LONGEST_AVERAGE_SECONDS:
            notes.append(
                "The files are as short as averaged responses. If they are those, give the time of "
                "the first sample from the event, in seconds, as in --tmin -0.2."
            )
        return replace(design, notes=notes), None
    if proposal.doubt:
        example = shlex.join((codes or list(proposal.counts))[-2:])
        questions.append(
            f"Which events should be compared? That is not guessed, since {proposal.doubt}. Name "
            f"them, as in --events {example}, or ignore them with --continuous."
        )
    kind = f"hold {study.stored}" if study.stored else "have markers"
    note = f"The files, at {list_rates(readable)} Hz, {kind}.{listed}"
    if not study.stored:
        note += " --events chooses other markers, and --continuous ignores them."
    elif listed and not codes:
        note += " So the names choose nothing, and each file is taken whole."
    design = replace(design, notes=[note, *design.notes], has_open_conditions=bool(proposal.doubt))
    return _split_by_event(design, codes, headers, questions), study


def _list_events(proposal: Proposal) -> str:
    """List every name with its count, first the proposed ones and then those set aside."""
    by_reason = defaultdict(list)
    for name, count in proposal.counts.most_common():
        by_reason[proposal.set_aside.get(name, "")].append(f"'{name}' ({count:,})")
    text = ""
    for reason, names in sorted(by_reason.items()):
        heading = f"Set aside {reason}" if reason else "Events"
        text += f" {heading}: {shorten(names, MAX_LISTED)}."
    return text


def _condition_names(codes: Sequence[str]) -> dict[str, str]:
    """Return a plain name for each code, numbered where a sheet would take two for one."""
    names = {}
    used: Counter[str] = Counter()
    for code in sorted(codes):
        name = re.sub(r"^(Stimulus|Comment)/|(?<=S) +|(?<=\d)\.0$", "", code).replace("/", "_")
        name = " ".join(name.split()) or "event"
        key = name_key(name)
        used[key] += 1
        names[code] = name if used[key] == 1 else f"{name}_({used[key]})"
    return names


def _stored_study(files: Sequence[Events]) -> EventStudy | None:
    epoched = [file for file in files if file.stored and file.extent[0] < 0 < file.extent[1]]
    if len(epoched) < MIN_FILE_SHARE * len(files):
        return None
    sample = min(file.sample_seconds for file in epoched)
    first = _floor_to_few_digits(max(file.extent[0] for file in epoched), sample)
    stop = _floor_to_few_digits(min(file.extent[1] for file in epoched), sample)
    return EventStudy(epoched[0].stored, (first, stop), "the files have their own span")


def _marker_study(
    files: Sequence[Events], codes: Sequence[str], is_wanted: bool
) -> EventStudy | None:
    """Return a study if the user asks for one, or nearly all files have frequent markers."""
    onsets = [
        sorted({time for code in codes for time in file.onsets.get(code, [])}) for file in files
    ]
    intervals = np.concatenate([np.diff(times) for times in onsets])
    frequent = sum(len(times) >= MIN_MARKERS for times in onsets) >= MIN_FILE_SHARE * len(files)
    if not (is_wanted or (frequent and np.median(intervals) <= LONGEST_INTERVAL)):
        return None
    length = _floor_to_grid(float(np.quantile(intervals, OVERLAP_SHARE))) if len(intervals) else 0
    if length < MIN_SPAN_SECONDS:
        usual = EventStudy("", DEFAULT_SPAN, "a usual span, which may overlap the next marker")
        return usual if is_wanted or len(codes) > 1 else None
    before = min(-DEFAULT_SPAN[0], _floor_to_grid(length / 4))
    span = -before, _floor_to_grid(min(1, length - before))
    return EventStudy("", span, "the span fits between the markers")


def _split_by_event(
    design: Design, codes: Sequence[str], headers: Headers, questions: list[str]
) -> Design:
    """Give each file a row per code. Numbered runs pool; other conditions cross with the codes."""
    codes_in = {
        path: [code for code in codes if code in header.events.counts]
        for path, header in headers.items()
    }
    has_conditions = len(design.conditions) > 1
    mixes_codes = any(len(found) > 1 for found in codes_in.values())
    splits = mixes_codes or (len(codes) > 1 and not has_conditions)
    notes, bids = list(design.notes), design.bids
    crosses = has_conditions and not all(map(NUMBERED_REPEAT.fullmatch, design.conditions))
    if bids and splits:
        entity, crosses = bids["condition"], False
        bids = bids | {"condition": BY_EVENT, "run": bids.get("run", ALL_RUNS)}
        if has_conditions and entity != "run":
            bids[entity] = FILL_IN
            questions.append(
                f"Both the events and the {entity} could give the conditions. Choose one {entity} "
                f"of {shorten(design.conditions)}, as in --pattern '*_{ENTITIES[entity]}-"
                f"{design.conditions[0]}_*', or ignore the events with --continuous."
            )
    if crosses or not (splits and has_conditions):
        notes += design.condition_notes
    elif FILL_IN not in (bids or {}).values():
        notes.append(f"{shorten(design.conditions)} pool, since the events give the conditions.")
    names, entries = _condition_names(codes), []
    for entry in design.entries:
        events = headers[entry.path].events
        has_no_event = events.counts.keys() <= events.set_aside.keys()
        is_whole = not codes or (events.stored and has_no_event and not splits)
        # A file that lacks the codes keeps a row, so that the run names it.
        fallback = "" if is_whole else codes[0]
        for code in codes_in[entry.path] or [fallback]:
            name = names[code] if splits else entry.condition
            name = f"{entry.condition}_{name}" if splits and crosses else name
            entries.append(replace(entry, condition=name, annotation=code))
    return replace(design, entries=entries, notes=notes, bids=bids, condition_notes=[])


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
    trials_reason = (
        f"seconds from each event; {study.span_reason}. Set `response` to your component's time"
    )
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
