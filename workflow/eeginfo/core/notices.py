"""Warnings as data. How they are worded, grouped and hidden is decided here and nowhere else."""

import os
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eeginfo.core.duplicate_errors import kind_of
from eeginfo.core.files import write_text
from eeginfo.core.names import natural_order
from eeginfo.core.records import write_records
from eeginfo.errors import shorten

# A cause that names whom it is about in mid-sentence has this in that place.
WHOM = "{whom}"


@dataclass(frozen=True)
class Notice:
    """Code asks for the `kind`, never for the wording. `about` has files or subjects.

    A `cure` that starts with a capital is a sentence of its own. `cost` says what was lost.
    """

    kind: str
    cause: str
    cure: str = ""
    about: tuple[str, ...] = ()
    cost: str = ""

    @classmethod
    def of_text(cls, origin: str, text: str, about: Sequence[str] = ()) -> "Notice":
        """For words that arrive without a kind, as from a library or a user's measure."""
        text = " ".join(text.split())
        return cls(f"{origin}: {kind_of(text)}", text, about=tuple(about))

    @property
    def note(self) -> str:
        """As a table's cell has it, beside the recording that it is about."""
        if not self.cure:
            return self.cause
        return f"{self.cause}{'.' if self.cure[0].isupper() else ';'} {self.cure}"

    @property
    def opens_with_word(self) -> bool:
        """And so may get a capital, which a name must not."""
        first = self.line().partition(" ")[0]
        return first.isalpha() and first.isascii() and first not in self.about

    def line(self, folders: bool = True) -> str:
        """As a warning, with whom it is about."""
        names = shorten(self.about if folders else list(map(os.path.basename, self.about)))
        sentence = self.note if self.note.endswith((".", "?")) else f"{self.note}."
        text = f"{sentence} {self.cost}".rstrip()
        if WHOM in text:
            return text.replace(WHOM, names, 1)
        return f"{names}: {text}" if names else text


def joined(notices: Iterable[Notice]) -> str:
    """For a table's `note`."""
    return "; ".join(notice.note for notice in notices)


def without(kinds: Container[str], notices: Iterable[Notice]) -> list[Notice]:
    return [notice for notice in notices if notice.kind not in kinds]


def gathered(noted: Iterable[tuple[str, Notice]]) -> list[Notice]:
    """Each distinct notice once, about all who have it. Costly ones lead, then the commonest."""
    about: dict[Notice, set[str]] = defaultdict(set)
    for whom, notice in noted:
        about[notice].add(whom)
    whole = [replace(n, about=tuple(sorted(own, key=natural_order))) for n, own in about.items()]
    return sorted(whole, key=lambda notice: (not notice.cost, -len(notice.about), notice.note))


def grouped(notices: Iterable[Notice]) -> list[list[Notice]]:
    kinds: dict[str, list[Notice]] = defaultdict(list)
    for notice in dict.fromkeys(notices):
        kinds[notice.kind].append(notice)
    return list(kinds.values())


def one_line_a_kind(notices: Iterable[Notice]) -> list[str]:
    return [
        first.line(folders=False) + (f" ({len(rest)} more of this kind.)" if rest else "")
        for first, *rest in grouped(notices)
    ]


def write_warnings(text: str | Path, records: str | Path, notices: Sequence[Notice]) -> None:
    write_text(text, "".join(f"{notice.line()}\n" for notice in notices))
    write_records(records, notices)
