"""Whose each recording is, and of what."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from eeginfo.cli.init.vocabulary import in_order
from eeginfo.core.names import name_key
from eeginfo.errors import InputError, shorten
from eeginfo.studies.contrast.sheet import ONLY_CONDITION


@dataclass(frozen=True)
class Entry:
    """`path` is relative to the data's folder."""

    path: Path
    subject: str
    condition: str = ONLY_CONDITION
    group: str = ""
    annotation: str = ""


@dataclass(frozen=True)
class Design:
    """`bids` has the config's keys of that name, and is None for loose files.

    `condition_notes` say why something was taken for conditions, and hold only while it is.
    """

    entries: list[Entry]
    notes: list[str] = field(default_factory=list)
    bids: dict[str, str] | None = None
    condition_notes: list[str] = field(default_factory=list)

    @property
    def subjects(self) -> list[str]:
        return list(dict.fromkeys(entry.subject for entry in self.entries))

    @property
    def conditions(self) -> list[str]:
        return in_order(entry.condition for entry in self.entries)

    @property
    def groups(self) -> list[str]:
        groups = in_order(entry.group for entry in self.entries)
        return groups if len(groups) > 1 else []

    @property
    def pools(self) -> bool:
        return len({(own.subject, own.condition) for own in self.entries}) < len(self.entries)


def structure_of(design: Design) -> frozenset[tuple[Path, ...]]:
    """Which files go together, whatever their subjects, conditions and groups are called."""
    first: dict[tuple[int, str], Path] = {}
    rows = []
    for entry in sorted(design.entries, key=lambda entry: str(entry.path)):
        names = enumerate([entry.subject, entry.condition, entry.group])
        rows.append((entry.path, *(first.setdefault(name, entry.path) for name in names)))
    return frozenset(rows)


def design_of(entries: Sequence[Entry], notes: Sequence[str] = ()) -> Design:
    """Spells each name one way, and tells apart namesakes in different groups."""
    conditions = one_spelling([entry.condition for entry in entries])
    groups = one_spelling([entry.group for entry in entries])
    entries = [
        Entry(entry.path, unicodedata.normalize("NFC", entry.subject), condition, group)
        for entry, condition, group in zip(entries, conditions, groups, strict=True)
    ]
    memberships = Counter(subject for subject, _ in {(e.subject, e.group) for e in entries})
    if shared := [subject for subject, count in memberships.items() if count > 1]:
        entries = [replace(entry, subject=f"{entry.group}_{entry.subject}") for entry in entries]
        note = (
            f"{min(shared)} occurs in several groups, and is taken for a different person in each. "
            "So a subject's name starts with the group."
        )
        notes = [*notes, note]
    if odd := [repr(str(entry.path)) for entry in entries if not _fits_a_sheet(entry)]:
        raise InputError(
            f"{shorten(odd)}: a sheet cannot hold a name that is empty, starts with #, or has a "
            "control character or a broken accent. Rename the file."
        )
    return Design(entries, list(notes))


def one_spelling(names: Sequence[str]) -> list[str]:
    """EO and eo are one name, as they are in a sheet."""
    first: dict[str, str] = {}
    return [first.setdefault(name_key(n), unicodedata.normalize("NFC", n)) for n in names]


def complete_share(subjects: Sequence[object], values: Sequence[str]) -> float:
    """The share of subjects who have a file with each of the values."""
    own = defaultdict(set)
    for subject, value in zip(subjects, values, strict=True):
        own[subject].add(value)
    every = set(values)
    return sum(found == every for found in own.values()) / len(own)


def _fits_a_sheet(entry: Entry) -> bool:
    is_text = all(unicodedata.category(letter) not in ("Cc", "Cs") for letter in str(entry.path))
    return is_text and bool(entry.subject and entry.condition) and entry.subject[0] != "#"


@dataclass(frozen=True)
class Choice:
    """A key of the config, with its value and the reason for it."""

    key: str
    value: object
    reason: str
