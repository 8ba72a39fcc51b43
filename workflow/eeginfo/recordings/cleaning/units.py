"""Group the rows of a sheet into the units that share one cleaning, as `clean_by` says."""

from collections import defaultdict
from collections.abc import Sequence

from eeginfo.core.notices import Notice
from eeginfo.recordings.decisions import is_dropped
from eeginfo.recordings.source import Source

SUBJECT, SESSION, RECORDING = "subject", "session", "recording"

SPLITS_SESSION = Notice(
    "cleaning_splits_session",
    "it is cleaned apart from another condition of its session, so cleaning itself can make a "
    "difference between them",
    "set `clean_by: session`",
)


def unit_of(source: Source, clean_by: str) -> tuple[str, str]:
    """Return the subject, and the name of the session or the path of the file if that matters."""
    names = {SUBJECT: "", SESSION: source.session, RECORDING: source.path}
    return source.subject, names[clean_by]


def group_sources(sources: Sequence[Source], clean_by: str) -> list[list[Source]]:
    """Return the sources of each unit, without those that a decision drops."""
    units = defaultdict(list)
    for source in sources:
        if not is_dropped(source):
            units[unit_of(source, clean_by)].append(source)
    return list(units.values())


def split_session_notes(unit: Sequence[Source], subject_sources: Sequence[Source]) -> list[Notice]:
    """Warn if a stated session has a condition that this unit lacks."""
    sessions = {source.session for source in unit if source.session}
    conditions = {source.condition for source in unit}
    is_split = any(
        other.session in sessions and other.condition not in conditions for other in subject_sources
    )
    return [SPLITS_SESSION] if is_split else []
