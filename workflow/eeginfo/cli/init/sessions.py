"""Find out whether a subject's files come from separate sessions, which are cleaned apart."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, timedelta
from pathlib import Path

from eeginfo.cli.init.design import Design
from eeginfo.cli.init.find_recordings import without_suffix
from eeginfo.cli.init.headers import Headers
from eeginfo.cli.init.study_files import Setting
from eeginfo.cli.init.vocabulary import meaning_key
from eeginfo.core.sheet import read_sheet
from eeginfo.errors import InputError
from eeginfo.planning.bids import session_in_name

# As in night03, Visit_2, ses-pre or 2021-03-14. A word may follow a small letter, as in s1Day2.
OCCASION = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    r"(?i:ses-[a-z\d]+|(?:ses|sess|session|visit|night|day|week|month)[ _-]?\d+)"
    r"|(?<!\d)(?:19|20)\d\d([-_.]?)(?:0[1-9]|1[0-2])\1(?:0[1-9]|[12]\d|3[01])(?!\d)"
)
# A night's files lie on two dates, so it takes a pause of this length to begin a session.
MIN_PAUSE = timedelta(hours=8)
SHEET_SUFFIXES = (".tsv", ".csv")


@dataclass(frozen=True)
class Sessions:
    """Each file's session, and the evidence for it as a clause."""

    names: Mapping[Path, str]
    evidence: str

    def setting(self, design: Design) -> Setting:
        """Return `clean_by`: by recording if each file is a session, which needs no column."""
        files = {(entry.subject, entry.path) for entry in design.entries}
        sessions = {(subject, meaning_key(self.names[path])) for subject, path in files}
        unit = "recording" if design.bids is None and len(sessions) == len(files) else "session"
        reason = f"{self.evidence}, and another session has other bad electrodes"
        return Setting("clean_by", unit, reason)


def find_sessions(design: Design, headers: Headers, tables: Sequence[Path]) -> Sessions | None:
    """Return the files' sessions if some subject has several. `tables` may state them."""
    paths_of = defaultdict(set)
    for entry in design.entries:
        paths_of[entry.subject].add(entry.path)
    for sessions in _candidates(design, headers, tables):
        keys = {path: meaning_key(name) for path, name in sessions.names.items()}
        if all(keys.get(entry.path) for entry in design.entries):
            has_several = any(len(set(map(keys.get, paths))) > 1 for paths in paths_of.values())
            # What is stated is not overruled by weaker evidence.
            return sessions if has_several else None
    return None


def _candidates(design: Design, headers: Headers, tables: Sequence[Path]) -> Iterator[Sessions]:
    """Yield what each kind of evidence says of the sessions, with the strongest first."""
    paths = list(dict.fromkeys(entry.path for entry in design.entries))
    if design.bids is not None:
        names = {path: session_in_name(str(path)) or "only" for path in paths}
        yield Sessions(names, "subjects have several BIDS sessions")
        return
    for table in tables:
        yield Sessions(_stated_in(table, headers), f"{table.name} gives subjects several sessions")
    in_names = {path: _occasions(path) for path in paths}
    if len(set(in_names.values())) > 1:
        example = in_names[paths[0]]
        yield Sessions(in_names, f"a subject's files are named by occasion, as in {example}")
    yield Sessions(
        _by_start_time(design, headers),
        f"by their headers, some of a subject's files lie over {MIN_PAUSE.seconds // 3600} h apart",
    )


def _stated_in(table: Path, headers: Headers) -> dict[Path, str]:
    """Return each file's session from a table with the columns path and session, if it is one."""
    if table.suffix.lower() in SHEET_SUFFIXES:
        with suppress(InputError, OSError):
            rows = read_sheet(table, ["path", "session"]).rows
            stated = {(table.parent / r.cells["path"]).resolve(): r.cells["session"] for r in rows}
            files = {path: Path(header.source.path).resolve() for path, header in headers.items()}
            return {path: stated.get(file, "") for path, file in files.items()}
    return {}


def _occasions(path: Path) -> str:
    """Return the parts of a path that name an occasion, each once, in one spelling."""
    found = [match[0] for match in OCCASION.finditer(without_suffix(path))]
    return "_".join({meaning_key(text): text for text in found}.values())


def _by_start_time(design: Design, headers: Headers) -> dict[Path, str]:
    """Number each subject's sessions in the order of time. A file without a date has none."""
    periods = defaultdict(set)
    for entry in design.entries:
        header = headers[entry.path]
        if start := header.start_time:
            start = start.replace(tzinfo=start.tzinfo or UTC)
            end = start + timedelta(seconds=header.duration)
            periods[entry.subject].add((start, end, entry.path))
    # An unreadable file has no date, and must not hide those of the others.
    names = {entry.path: "1" for entry in design.entries if headers[entry.path].error}
    for of_subject in map(sorted, periods.values()):
        number, last_end = 1, of_subject[0][0]
        for start, end, path in of_subject:
            number += start - last_end > MIN_PAUSE
            names[path], last_end = str(number), max(last_end, end)
    return names
