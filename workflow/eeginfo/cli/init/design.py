"""A study's design: the subject, condition and group of each recording."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from eeginfo.cli.init.vocabulary import in_order
from eeginfo.core.names import name_key
from eeginfo.core.sheet import FILL_IN
from eeginfo.errors import InputError, shorten
from eeginfo.recordings.source import ONLY_CONDITION


@dataclass(frozen=True)
class Entry:
    """One row of the sheet. `path` is relative to the data's folder."""

    path: Path
    subject: str
    condition: str = ONLY_CONDITION
    group: str = ""
    annotation: str = ""

    @property
    def annotation_fits_a_cell(self) -> bool:
        """Whether it has no spaces at its ends, which a sheet's cell would lose."""
        return self.annotation == self.annotation.strip()


@dataclass(frozen=True)
class Design:
    """The sheet's rows, with notes for the user. `bids` is the config's section, for BIDS data.

    `condition_notes` explain the conditions, so they are dropped if events replace those.
    """

    entries: list[Entry]
    notes: list[str] = field(default_factory=list)
    bids: dict[str, str] | None = None
    condition_notes: list[str] = field(default_factory=list)
    has_open_conditions: bool = False  # the user has yet to choose among the events

    @property
    def subjects(self) -> list[str]:
        return list(dict.fromkeys(entry.subject for entry in self.entries))

    @cached_property
    def conditions(self) -> list[str]:
        return in_order(entry.condition for entry in self.entries)

    @cached_property
    def groups(self) -> list[str]:
        groups = in_order(entry.group for entry in self.entries if entry.group)
        return groups if len(groups) > 1 else []

    @property
    def pools_files(self) -> bool:
        return len({(entry.subject, entry.condition) for entry in self.entries}) < len(self.entries)

    def blanked(self) -> "Design":
        """Return the design with blanks for the subjects, and for conditions that no event gave."""
        entries = [replace(entry, subject=FILL_IN) for entry in self.entries]
        if len(self.conditions) == 1:
            entries = [replace(entry, condition=FILL_IN) for entry in entries]
        return replace(self, entries=entries)

    @cached_property
    def structure(self) -> frozenset[tuple[Path, ...]]:
        """Which files share a subject, a condition or a group, whatever those are called."""
        first_file: dict[tuple[int, str], Path] = {}
        rows = []
        for entry in sorted(self.entries, key=lambda entry: str(entry.path)):
            names = enumerate([entry.subject, entry.condition, entry.group])
            rows.append((entry.path, *(first_file.setdefault(name, entry.path) for name in names)))
        return frozenset(rows)


def build_design(entries: Sequence[Entry], notes: Sequence[str] = ()) -> Design:
    """Unify the names' spelling, and tell apart subjects of one name in different groups."""
    conditions = unify_spelling([entry.condition for entry in entries])
    groups = unify_spelling([entry.group for entry in entries])
    entries = [
        Entry(entry.path, unicodedata.normalize("NFC", entry.subject), condition, group)
        for entry, condition, group in zip(entries, conditions, groups, strict=True)
    ]
    people = {(entry.subject, entry.group) for entry in entries}
    memberships = Counter(subject for subject, _ in people)
    if reused := [subject for subject, count in memberships.items() if count > 1]:
        entries = [replace(entry, subject=f"{entry.group}_{entry.subject}") for entry in entries]
        note = (
            f"{min(reused)} occurs in several groups, and is taken for a different person in each. "
            "So a subject's name starts with the group."
        )
        notes = [*notes, note]
    if invalid := [repr(str(entry.path)) for entry in entries if not _fits_a_sheet(entry)]:
        raise InputError(
            f"{shorten(invalid)}: a sheet cannot hold a name that is empty, starts with #, or has "
            "a control character or a broken accent. Rename the file."
        )
    return Design(entries, list(notes))


def unify_spelling(names: Sequence[str]) -> list[str]:
    """Spell each name as it first occurs, since a sheet takes EO and eo for one name."""
    first: dict[str, str] = {}
    return [first.setdefault(name_key(name), unicodedata.normalize("NFC", name)) for name in names]


def is_plain_text(name: str) -> bool:
    return all(unicodedata.category(letter) not in ("Cc", "Cs") for letter in name)


def _fits_a_sheet(entry: Entry) -> bool:
    is_named = bool(entry.subject and entry.condition) and entry.subject[0] != "#"
    return is_named and is_plain_text(str(entry.path))
