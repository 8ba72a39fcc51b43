"""A file of events beside a recording, which the sheet names or BIDS implies."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import mne

from eeginfo.core.text import absence
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.events.stages import UNSCORED, stage_of
from eeginfo.recordings.events.tables import PAGES, Listed, read_events_table
from eeginfo.recordings.io.formats.edf_annotations import read_edf_events
from eeginfo.recordings.io.formats.edf_header import start_time
from eeginfo.recordings.io.marks import BAD, JOIN, Event, marks_of
from eeginfo.recordings.io.recording import Recording
from eeginfo.recordings.source import Source

EDF = (".edf", ".bdf", ".rec", ".hyp")
MNE_TEXT = b"# MNE-Annotations"
# MNE-Python dates the annotations of a recording without a date from here.
NO_DATE = datetime(1970, 1, 1, tzinfo=UTC)
SLACK_SECONDS = 1
CHECK_IT = "Check that the file is this recording's, and that its times are seconds from its start"


def add_events(recording: Recording, path: Path, source: Source) -> None:
    """They replace the recording's own annotations, but for those of gaps and BAD stretches."""
    try:
        events = _read(path, recording, source)
    except InputError as error:
        raise InputError(_in_events_file(problem, path) for problem in error.details) from error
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
    if misfit := _misfit(events, recording):
        if source.events:
            raise InputError(
                Problem(
                    "events_misfit",
                    f"its events file {path.name} does not fit: {misfit}.",
                    f"{CHECK_IT}.",
                )
            )
        recording.note("events_outside", "some of its events lie outside the recording", CHECK_IT)
    if events:
        faults = [
            m for m in recording.marks if BAD.match(m.description) or JOIN.match(m.description)
        ]
        recording.marks = faults + marks_of(events, recording)


def _in_events_file(problem: Problem, path: Path) -> Problem:
    """Restate a problem of the events file as one of its recording."""
    line = problem.place.removeprefix(str(path))
    place = f"its events file {path.name}{line}"
    return replace(problem, kind=f"events_file: {problem.kind}", place=place)


def _read(path: Path, recording: Recording, source: Source) -> list[Event]:
    if fault := absence(path):
        raise InputError(fault)
    if path.suffix.lower() in EDF:
        if Path(source.path).suffix.lower() in EDF:
            _check_start(path, Path(source.path))
        return read_edf_events(path)
    if _is_from_mne(path):
        found = mne.read_annotations(path)
        events = map(Event, found.onset, found.duration, map(str, found.description))
        origin = found.orig_time or _stated_origin(path)
        listed = Listed(list(events), origin or (None if recording.started else NO_DATE))
    else:
        listed = read_events_table(path, recording.time_of(recording.length), source.code_page)
    recording.notes += listed.notes
    shift = _shift(listed.origin, recording)
    return [event._replace(onset=event.onset + shift) for event in listed.events]


def _is_from_mne(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(MNE_TEXT)) == MNE_TEXT or path.name.endswith((".fif", ".fif.gz"))


def _stated_origin(path: Path) -> datetime | None:
    """MNE-Python does not read back the date that it wrote, if that falls on a whole second."""
    with path.open("rb") as file:
        stated = re.search(rb"# orig_time : ([\d-]+ [\d:.]+)", file.read(200))
    return datetime.fromisoformat(stated[1].decode()).replace(tzinfo=UTC) if stated else None


def _shift(origin: datetime | None, recording: Recording) -> float:
    """From the events' seconds to the recording's."""
    if not origin:
        return 0
    if origin.year == NO_DATE.year:
        lead = 0 if recording.started else recording.lead
        return (origin - NO_DATE).total_seconds() - lead
    if not recording.started:
        raise InputError(
            Problem(
                "events_dated",
                "its times are dates, and the recording states no start.",
                "Give the onsets in seconds.",
            )
        )
    return (origin - recording.started).total_seconds()


def _misfit(events: list[Event], recording: Recording) -> str:
    """Scorers fill a hypnogram past its recording with unscored pages."""
    end = recording.time_of(recording.length)
    scored = [event for event in events if stage_of(event.text) != UNSCORED]
    if (last := max((event.onset for event in scored), default=0)) > end + SLACK_SECONDS:
        return f"an event starts at {last:g} s, and the recording ends at {end:g} s"
    if scored and max(event.onset + event.duration for event in scored) < -SLACK_SECONDS:
        return "every event is over before the recording starts"
    if any(end + PAGES[0] < event.onset + event.duration < float("inf") for event in scored):
        cause = "an event of its events file lasts past the recording's end"
        recording.note("events_too_long", cause)
    return ""


def _check_start(path: Path, recorded: Path) -> None:
    times = start_time(path), start_time(recorded)
    if all(times) and times[0] != times[1]:
        raise InputError(
            Problem(
                "events_start_differs",
                f"it starts at {times[0]}, and the recording at {times[1]}.",
                "Check that the file is this recording's; if so, give the events as a table with "
                "onsets from its start.",
            )
        )
