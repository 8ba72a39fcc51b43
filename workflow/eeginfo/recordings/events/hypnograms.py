"""A hypnogram or another file of events that the sheet gives for a recording."""

import re
from pathlib import Path

from eeginfo.errors import InputError
from eeginfo.recordings.events.tables import read_events_table
from eeginfo.recordings.reading.formats.edf_annotations import read_edf_events
from eeginfo.recordings.reading.formats.edf_header import start_time
from eeginfo.recordings.reading.marks import BAD, JOIN, Event, marks_of
from eeginfo.recordings.reading.recording import Recording

EDF = (".edf", ".bdf", ".rec", ".hyp")
STAGE = re.compile(
    r"(?:(?:sleep[ _]?)?stage[ _-]*|(?=n|rem$|[rw]$|wake$))n?([1-4]|r|rem|w|wake)", re.I
)
# The AASM's names. Its N3 is stages 3 and 4 of Rechtschaffen and Kales.
STAGE_NAMES = {
    "1": ["N1"],
    "2": ["N2"],
    "3": ["N3"],
    "4": ["N3"],
    "r": ["R", "REM"],
    "w": ["W", "Wake"],
}
# Scorers fill a hypnogram past its recording with this.
UNSCORED = re.compile(r"\?|unscored|unknown", re.I)
SLACK_SECONDS = 1
PAGE_SECONDS = 30


def add_events(recording: Recording, path: Path, recorded: Path) -> None:
    """They replace the recording's own annotations, but for those of gaps and BAD stretches."""
    events = _read(path)
    _check_fit(events, recording, path)
    if path.suffix.lower() in EDF and recorded.suffix.lower() in EDF:
        _check_start(path, recorded)
    events += [event._replace(text=name) for event in events for name in _stage_names(event.text)]
    faults = [m for m in recording.marks if BAD.match(m.description) or JOIN.match(m.description)]
    recording.marks = faults + marks_of(events, recording)


def _read(path: Path) -> list[Event]:
    if not path.is_file():
        raise InputError(f"its events file {path} does not exist. Correct the `events` cell.")
    try:
        events = read_edf_events(path) if path.suffix.lower() in EDF else read_events_table(path)
    except InputError as error:
        raise InputError(
            [f"its events file {path.name}: {cause}" for cause in error.problems]
        ) from error
    if not events:
        raise InputError(
            f"its events file {path.name} holds no named event. Give EDF+ annotations, or a table "
            "with the columns onset, duration and trial_type."
        )
    return events


def _stage_names(text: str) -> list[str]:
    stage = STAGE.fullmatch(text.strip())
    return STAGE_NAMES[stage[1][0].lower()] if stage else []


def _check_fit(events: list[Event], recording: Recording, path: Path) -> None:
    end = recording.time_of(recording.length)
    scored = [event for event in events if not UNSCORED.search(event.text)]
    if (last := max((event.onset for event in scored), default=0)) > end + SLACK_SECONDS:
        raise InputError(
            f"its events file {path.name} does not fit: an event starts at {last:g} s, and the "
            f"recording ends at {end:g} s. Check that the file is this recording's, and that its "
            "times are seconds from the recording's start."
        )
    if any(event.onset + event.duration > end + PAGE_SECONDS for event in scored):
        recording.note(
            "events_too_long", "an event of its events file lasts past the recording's end"
        )


def _check_start(path: Path, recorded: Path) -> None:
    times = start_time(path), start_time(recorded)
    if all(times) and times[0] != times[1]:
        raise InputError(
            f"its events file {path.name} does not fit: it starts at {times[0]}, and the recording "
            f"at {times[1]}. Check that the file is this recording's; if so, give the events as a "
            "table with onsets from the recording's start."
        )
