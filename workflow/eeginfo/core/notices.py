"""Warnings as data, and how warnings and problems are grouped by their kind for display."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eeginfo.core.files import write_text
from eeginfo.core.names import natural_order, short_names
from eeginfo.core.records import write_records
from eeginfo.errors import Problem, shorten

# A placeholder in a cause for the names in `about`, which otherwise precede the sentence.
NAMES_PLACEHOLDER = "{whom}"
# Parentheses with a quoted name in them do not match, since the name tells one fault from another.
PARENTHESES_OR_NUMBER = re.compile(r"\([^)']*\)|(?<![\w'])\d+(?:[.,]\d+)*")


@dataclass(frozen=True)
class Notice:
    """One warning. The fields are those of warnings.json.

    Attributes:
        kind: Identifies the warning in code, which never looks at the wording.
        cause: What is wrong, without a full stop.
        cure: What the user can do about it. If it starts with a capital it becomes a sentence of
            its own, and otherwise it follows a semicolon.
        about: The files or subjects concerned.
        cost: A sentence on which results were lost.
        short_about: The names for `about` where space is short, as `with_short_names` sets them.
    """

    kind: str
    cause: str
    cure: str = ""
    about: tuple[str, ...] = ()
    cost: str = ""
    short_about: tuple[str, ...] = ()

    @classmethod
    def from_foreign_text(cls, origin: str, text: str, about: Sequence[str] = ()) -> "Notice":
        """Wrap a message of a library or a measure file, which arrives without a kind.

        Messages that differ only in numbers and in parentheses get the same kind.
        """
        text = " ".join(text.split())
        return cls(f"{origin}: {PARENTHESES_OR_NUMBER.sub('', text)}", text, about=tuple(about))

    @property
    def note(self) -> str:
        """The cause and the fix, for the `note` column of a table."""
        if not self.cure:
            return self.cause
        separator = "." if self.cure[0].isupper() else ";"
        return f"{self.cause}{separator} {self.cure}"

    @property
    def opens_with_word(self) -> bool:
        """Whether the line may be capitalised, which it may not if it starts with a name."""
        first_word = self.line().partition(" ")[0]
        return first_word.isalpha() and first_word.isascii() and first_word not in self.about

    def line(self, folders: bool = True) -> str:
        """Return the whole warning. With `folders`, files are named by their full paths."""
        if folders:
            names = shorten(self.about)
        else:
            names = shorten(self.short_about or list(short_names(self.about).values()))
        sentence = self.note if self.note.endswith((".", "?")) else f"{self.note}."
        text = f"{sentence} {self.cost}".rstrip()
        if NAMES_PLACEHOLDER in text:
            return text.replace(NAMES_PLACEHOLDER, names, 1)
        return f"{names}: {text}" if names else text


def join_notes(notices: Iterable[Notice]) -> str:
    """Join notices into one cell of a table's `note` column."""
    return "; ".join(notice.note for notice in notices)


def without_kinds(kinds: Container[str], notices: Iterable[Notice]) -> list[Notice]:
    """Return the notices that are not of these kinds."""
    return [notice for notice in notices if notice.kind not in kinds]


def merge_notices(noted: Iterable[tuple[str, Notice]]) -> list[Notice]:
    """Merge pairs of a file or subject and a notice, so that each notice is `about` all its names.

    Notices with a cost come first, and then those with the most names.
    """
    names_by_notice: dict[Notice, set[str]] = defaultdict(set)
    for name, notice in noted:
        names_by_notice[notice].add(name)
    merged = [
        replace(notice, about=tuple(sorted(names, key=natural_order)))
        for notice, names in names_by_notice.items()
    ]
    return sorted(merged, key=lambda notice: (not notice.cost, -len(notice.about), notice.note))


def with_short_names(notices: Iterable[Notice], paths: Iterable[str]) -> list[Notice]:
    """Return the notices with names for their files that tell them from all of a study's paths."""
    names = short_names(paths)
    return [
        replace(notice, short_about=tuple(names.get(name, name) for name in notice.about))
        for notice in notices
    ]


def grouped(notices: Iterable[Notice]) -> list[list[Notice]]:
    """Group the distinct notices by kind, in order of first appearance."""
    by_kind: dict[str, list[Notice]] = defaultdict(list)
    for notice in dict.fromkeys(notices):
        by_kind[notice.kind].append(notice)
    return list(by_kind.values())


def one_line_per_kind(notices: Iterable[Notice]) -> list[str]:
    """Return the line of the first notice of each kind, with a count of the others."""
    return [first.line(folders=False) + _more(len(rest)) for first, *rest in grouped(notices)]


def one_problem_per_kind(problems: Iterable[Problem]) -> list[Problem]:
    """Return the first problem of each kind, with a count of the others and few file names.

    A hint applies to all the problems above it, so it moves to the last kind listed by then.
    """
    by_kind: dict[str, list[Problem]] = defaultdict(list)
    hints = {}
    for problem in dict.fromkeys(problems):
        by_kind[problem.kind].append(problem)
        if problem.hint:
            last_kind = list(by_kind)[-1]
            hints[last_kind] = problem.hint
    return [
        replace(
            first,
            fix=(first.fix + _more(len(rest))).lstrip(),
            files=(shorten(first.files),) if first.files else (),
            hint=hints.get(kind, ""),
        )
        for kind, (first, *rest) in by_kind.items()
    ]


def _more(count: int) -> str:
    return f" ({count} more of this kind.)" if count else ""


def write_warnings(text: str | Path, records: str | Path, notices: Sequence[Notice]) -> None:
    """Write a study's warnings.txt and warnings.json."""
    write_text(text, "".join(f"{notice.line()}\n" for notice in notices))
    write_records(records, notices)
