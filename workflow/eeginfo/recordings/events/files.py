"""Attach the events in a separate file, which the sheet names or BIDS implies, to a recording."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import mne

from eeginfo.core.text import missing_file_problem
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.events.sleep_stages import PAGE_SECONDS, UNSCORED, stage_of
from eeginfo.recordings.events.tables import EventTable, read_events_table
from eeginfo.recordings.io.annotations import (
    BOUNDARY,
    Alias,
    Event,
    as_kind,
    bad_annotations,
    events_to_annotations,
)
from eeginfo.recordings.io.companions import EVENTS_ENDINGS
from eeginfo.recordings.io.formats.edf import read_edf_events
from eeginfo.recordings.io.formats.edf_header import start_time_of_day
from eeginfo.recordings.io.recording import Annotation, Recording
from eeginfo.recordings.source import Source

EDF = (".edf", ".bdf", ".rec", ".hyp")
MNE_TEXT = b"# MNE-Annotations"
# MNE-Python counts annotation times from this date if the recording has no measurement date.
NO_DATE = datetime(1970, 1, 1, tzinfo=UTC)
# How far outside the recording events may lie before the file is said not to fit.
SLACK_SECONDS = 1
MISFIT_FIX = (
    "Check that the file is this recording's, and that its times are seconds from its start"
)


def add_events(recording: Recording, path: Path, source: Source) -> bool:
    """Replace the recording's annotations with the file's, but keep boundaries and BAD spans.

    A file with nothing but those two replaces nothing. Return whether it has any other event.
    """
    annotations = _read_annotations(recording, path, source)
    unnamed = _bad_or_boundary(replace(recording, annotations=annotations))
    has_events = not set(annotations) <= set(unnamed)
    kept = _bad_or_boundary(recording) if has_events else recording.annotations
    recording.annotations = [*kept, *annotations]
    return has_events


def _bad_or_boundary(recording: Recording) -> list[Annotation]:
    joins = [marker for marker in recording.annotations if BOUNDARY.match(marker.description)]
    return list(dict.fromkeys(joins + bad_annotations(recording)))


def add_mne_events(recording: Recording, path: Path, source: Source) -> None:
    """Add the codes of MNE's events file, in place of any annotations of the same names."""
    added = _read_annotations(recording, path, source)
    codes = {annotation.description for annotation in added}
    kept = [marker for marker in recording.annotations if marker.description not in codes]
    recording.annotations = kept + added


def _read_annotations(recording: Recording, path: Path, source: Source) -> list[Annotation]:
    """Return the file's events as annotations, after checking that they fit the recording."""
    try:
        table = _read_events(path, recording, source)
    except InputError as error:
        raise InputError(_in_events_file(problem, path) for problem in error.details) from error
    events = table.events
    # A BIDS data set often has an empty table, or keeps the whole one beside a cropped recording.
    if not events and source.events:
        raise InputError(
            Problem(
                "no_events",
                f"its events file {path.name} holds no named event.",
                "Give EDF+ annotations, or a table with the columns onset, duration and "
                "trial_type.",
            )
        )
    if misfit := _describe_misfit(events, recording):
        if source.events:
            raise InputError(
                Problem(
                    "events_misfit",
                    f"its events file {path.name} does not fit: {misfit}.",
                    f"{MISFIT_FIX}.",
                )
            )
        recording.note("events_outside", "some of its events lie outside the recording", MISFIT_FIX)
    return [
        as_kind(Alias, annotation) if index in table.aliases else annotation
        for index, event in enumerate(events)
        for annotation in events_to_annotations([event], recording)
    ]


def _in_events_file(problem: Problem, path: Path) -> Problem:
    """Restate a problem of the events file as one of its recording."""
    line = problem.place.removeprefix(str(path))
    place = f"its events file {path.name}{line}"
    return replace(problem, kind=f"events_file: {problem.kind}", place=place)


def _read_events(path: Path, recording: Recording, source: Source) -> EventTable:
    """Read EDF+, MNE or tabular events, with onsets in seconds from the recording's start."""
    if problem := missing_file_problem(path):
        raise InputError(problem)
    if path.suffix.lower() in EDF:
        if Path(source.path).suffix.lower() in EDF:
            _check_same_start(path, Path(source.path))
        return EventTable(read_edf_events(path))
    if path.name.endswith(EVENTS_ENDINGS):
        return EventTable(_read_mne_events(path, recording))
    if _is_from_mne(path):
        annotations = mne.read_annotations(path)
        events = map(
            Event, annotations.onset, annotations.duration, map(str, annotations.description)
        )
        origin = annotations.orig_time or _stated_origin(path)
        if not origin and not recording.start_time:
            origin = NO_DATE
        table = EventTable(list(events), origin)
    else:
        table = read_events_table(path, recording.time_of(recording.length), source.code_page)
    recording.notes += table.notes
    shift = _onset_offset(table.origin, recording)
    shifted = [event._replace(onset=event.onset + shift) for event in table.events]
    return replace(table, events=shifted)


def _read_mne_events(path: Path, recording: Recording) -> list[Event]:
    """Read a file of `mne.write_events`, whose samples include the recording's `first_samp`."""
    try:
        rows = mne.read_events(path, verbose="error").tolist()
    except Exception as error:  # MNE raises many types for a damaged file
        cause = f"MNE cannot read it as events: {error}"
        fix = "Save it again with `mne.write_events`, or move it away."
        raise InputError(Problem("events_unreadable", f"{cause.rstrip('.')}.", fix)) from error
    first = round(recording.first_time * recording.sfreq)
    return [Event(recording.time_of(at - first), 0, str(code)) for at, _, code in rows if code]


def _is_from_mne(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(MNE_TEXT)) == MNE_TEXT or path.name.endswith((".fif", ".fif.gz"))


def _stated_origin(path: Path) -> datetime | None:
    """Parse `orig_time` from an MNE text file. MNE misses it if it falls on a whole second."""
    with path.open("rb") as file:
        stated = re.search(rb"# orig_time : ([\d-]+ [\d:.]+)", file.read(200))
    return datetime.fromisoformat(stated[1].decode()).replace(tzinfo=UTC) if stated else None


def _onset_offset(origin: datetime | None, recording: Recording) -> float:
    """Return the seconds to add to onsets that count from `origin`, to align them to the data."""
    if not origin:
        return 0
    if origin.year == NO_DATE.year:
        cropped = 0 if recording.start_time else recording.first_time
        return (origin - NO_DATE).total_seconds() - cropped
    if not recording.start_time:
        raise InputError(
            Problem(
                "events_dated",
                "its times are dates, and the recording states no start.",
                "Give the onsets in seconds.",
            )
        )
    return (origin - recording.start_time).total_seconds()


def _describe_misfit(events: list[Event], recording: Recording) -> str:
    """Return why the events cannot belong to the recording, or "" if they can.

    Unscored epochs are ignored, since scorers pad hypnograms with them past the recording's end. An
    event that starts in time but lasts too long only adds a note.
    """
    end = recording.time_of(recording.length)
    scored = [event for event in events if stage_of(event.text) != UNSCORED]
    last = max((event.onset for event in scored), default=0)
    if last > end + SLACK_SECONDS:
        return f"an event starts at {last:g} s, and the recording ends at {end:g} s"
    if scored and max(event.onset + event.duration for event in scored) < -SLACK_SECONDS:
        return "every event is over before the recording starts"
    if any(end + PAGE_SECONDS[0] < event.onset + event.duration < float("inf") for event in scored):
        cause = "an event of its events file lasts past the recording's end"
        recording.note("events_too_long", cause)
    return ""


def _check_same_start(path: Path, recorded: Path) -> None:
    """Raise if an EDF annotation file and its EDF recording state different start times."""
    times = start_time_of_day(path), start_time_of_day(recorded)
    if all(times) and times[0] != times[1]:
        raise InputError(
            Problem(
                "events_start_differs",
                f"it starts at {times[0]}, and the recording at {times[1]}.",
                "Check that the file is this recording's; if so, give the events as a table with "
                "onsets from its start.",
            )
        )
