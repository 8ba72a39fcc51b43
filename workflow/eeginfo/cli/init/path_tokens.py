"""Split paths into tokens that line up across files, as `s01` and `pre` do in `s01_pre.edf`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from eeginfo.cli.init.find_recordings import without_suffix
from eeginfo.cli.init.vocabulary import (
    KINDS_OF_PEOPLE,
    LABELS,
    all_among,
    any_among,
    meaning_key,
    word_key,
)

YEAR, MONTH, DAY = r"(?:19|20)\d\d", r"(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
TIME = r"(?:[01]\d|2[0-3])[-_.:h]?[0-5]\d(?:[-_.:m]?[0-5]\ds?)?"
DATE_FORMATS = [
    rf"{YEAR}(?P<gap>[-_. ]?){MONTH}(?P=gap){DAY}",
    rf"{DAY}[-_.]{DAY}[-_.]{YEAR}",
    rf"\d\d?[-_ ]?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[-_ ]?{YEAR}",
]
DATE = re.compile(rf"(?<!\d)(?:{'|'.join(DATE_FORMATS)})(?:[-_ T.]{{0,3}}{TIME})?(?!\d)", re.I)
COPY_MARK = re.compile(r"\(\d+\)(?=\W*$)|(?<=[ _-])copy(?: ?\(?\d+\)?)?$|(?<![^/])copy of ", re.I)
WORD = r"[^\W\d_]+"
WORD_OR_NUMBER = re.compile(rf"\d+|{WORD}")
PHRASE_OR_NUMBER = re.compile(rf"\d+|{WORD}(?:[\W_]+{WORD})*")
CHUNK = re.compile(r"[^\W_]+")  # letters and digits, up to a separator
STRIPPED = re.compile(r"[^\W_](?:.*[^\W_])?")
MAX_PHRASE_LEVELS = 6


class Substring(NamedTuple):
    """Some text of a path, and its position there."""

    text: str
    start: int

    @property
    def stop(self) -> int:
        return self.start + len(self.text)

    def find_all(self, regex: re.Pattern[str]) -> list["Substring"]:
        return [Substring(m[0], self.start + m.start()) for m in regex.finditer(self.text)]

    def between(self, start: int, stop: int) -> "Substring":
        """Return the text between two positions of the path, stripped of separators."""
        inner = Substring(self.text[start - self.start : stop - self.start], start)
        return next(iter(inner.find_all(STRIPPED)), Substring("", start))


Column = Sequence[Substring]  # one for each file


@dataclass(frozen=True, eq=False)
class Token:
    """One position in the paths, with each file's value there.

    `start`, `stop` and the preceding `separator` refer to the first path. `label` is a fixed word
    before a number, as "night" in night03. An optional token is a date or the mark of a copy.
    """

    values: list[str]
    start: int
    stop: int
    separator: str = "/"
    label: str = ""
    is_optional: bool = False

    @cached_property
    def levels(self) -> list[str]:
        return list(dict.fromkeys(self.values))

    @property
    def varies(self) -> bool:
        return len(self.levels) > 1

    @cached_property
    def is_number(self) -> bool:
        return all(re.fullmatch(r"[\d.]*", value) for value in self.levels)

    @property
    def labelled_values(self) -> list[str]:
        return [self.label + value if value else "" for value in self.values]

    def is_determined_by(self, values: Sequence[object]) -> bool:
        return len(set(zip(values, self.values, strict=True))) == len(set(values))

    def is_one_to_one(self, other: "Token") -> bool:
        return len(self.levels) == len(other.levels) and self.is_determined_by(other.values)


def tokenize(paths: Sequence[Path]) -> list[Token]:
    """Return the paths' tokens from left to right, followed by the optional ones that vary."""
    names = [normalised_name(path) for path in paths]
    optional = []
    # Only some files may have these, so they are blanked before the rest is aligned.
    for regex in (DATE, COPY_MARK):
        matches = [Substring(name, 0).find_all(regex) for name in names]
        first = matches[0][-1] if matches[0] else Substring("", len(names[0]))
        values = [" ".join(match.text for match in row) for row in matches]
        optional.append(Token(values, first.start, first.stop, is_optional=True))
        names = [_blank(name, regex) for name in names]

    tokens: list[Token] = []
    for component in _split_at_slashes(names):
        for column in _align(component):
            first = column[0]
            separator = names[0][tokens[-1].stop : first.start] if tokens else "/"
            tokens.append(Token(_commonest_spellings(column), first.start, first.stop, separator))
            if len(tokens) > 1 and (merged := _merge(tokens[-2], tokens[-1])):
                tokens[-2:] = [merged]
    return tokens + [token for token in optional if token.varies]


def varying_parts(paths: Sequence[Path]) -> dict[str, dict[Path, str]]:
    """Return the sheet's columns for the folders, and the parts of the file names, that vary."""
    folders = list(zip_longest(*(path.parent.parts for path in paths), fillvalue=""))
    tokens = tokenize([Path(path.name) for path in paths])
    names = [tuple(token.labelled_values) for token in tokens]
    columns = {}
    for kind, parts in [("folder", folders), ("name", names)]:
        varying = [cells for cells in parts if len(set(cells)) > 1]
        for number, cells in enumerate(varying, 1):
            columns[f"{kind}_{number}"] = dict(zip(paths, cells, strict=True))
    return columns


def normalised_name(path: Path) -> str:
    return unicodedata.normalize("NFC", without_suffix(path))


def bare_name(path: Path) -> str:
    """Return the normalised name, with dates and marks of a copy blanked."""
    return _blank(_blank(normalised_name(path), DATE), COPY_MARK)


def _blank(name: str, regex: re.Pattern[str]) -> str:
    return regex.sub(lambda match: " " * len(match[0]), name)


def _split_at_slashes(names: Sequence[str]) -> list[Column]:
    """Return a column for each folder and the file. If depths differ, the folders share one."""
    rows = [Substring(name, 0).find_all(re.compile("[^/]+")) for name in names]
    if len(set(map(len, rows))) == 1:
        return list(zip(*rows, strict=True))
    files = [row[-1] for row in rows]
    folders = [Substring(name[: file.start], 0) for name, file in zip(names, files, strict=True)]
    return [folders, files]


def _align(cells: Column) -> Iterator[Column]:
    """Split a column recursively into the finest columns that all files share.

    Words and numbers are tried first, then phrases and numbers, and last the split in two that
    leaves the fewest distinct values.
    """
    cells = [cell.between(cell.start, cell.stop) for cell in cells]
    if not any(cell.text for cell in cells):
        return
    for regex in (WORD_OR_NUMBER, PHRASE_OR_NUMBER):
        rows = [cell.find_all(regex) for cell in cells]
        shapes = {tuple(match.text.isdigit() for match in row) for row in rows}
        if len(shapes) == 1 and len(rows[0]) > 1:
            for column in zip(*rows, strict=True):
                yield from _align(column)
            return
    if not (splits := list(_splits_in_two(cells))):
        yield cells
        return
    for half in min(splits, key=lambda halves: sum(len(_meanings(half)) for half in halves)):
        yield from _align(half)


def _splits_in_two(cells: Column) -> Iterator[tuple[Column, Column]]:
    """Split after the first chunk, or before the last. A half may be empty, as in pre and pre_2."""
    rows = [cell.find_all(CHUNK) for cell in cells]
    if not all(rows) or max(map(len, rows)) == 1:
        return
    unsplit = _meanings([row[0] for row in rows if len(row) == 1])
    for end, cuts in [(0, [row[0].stop for row in rows]), (-1, [row[-1].start for row in rows])]:
        if not unsplit or _meanings([row[end] for row in rows]) == unsplit:
            left = [cell.between(cell.start, cut) for cell, cut in zip(cells, cuts, strict=True)]
            right = [cell.between(cut, cell.stop) for cell, cut in zip(cells, cuts, strict=True)]
            yield left, right


def _meanings(column: Column) -> set[str]:
    return {meaning_key(cell.text) for cell in column}


def _commonest_spellings(column: Column) -> list[str]:
    spellings: dict[str, str] = {}
    for text, _ in Counter(cell.text for cell in column).most_common():
        spellings.setdefault(meaning_key(text), text)
    return [spellings[meaning_key(cell.text)] for cell in column]


def _merge(first: Token, second: Token) -> Token | None:
    """Merge a label with its number, or neighbours that vary together (eyes_open, mental_sums)."""
    if "/" in second.separator:
        return None
    if _is_label(first, second):
        label = first.values[0] + second.separator
        return replace(second, start=first.start, separator=first.separator, label=label)
    if not (first.varies and second.varies and _vary_together(first, second)):
        return None
    pairs = zip(first.values, second.values, strict=True)
    values = [second.separator.join(filter(None, pair)) for pair in pairs]
    return replace(first, values=values, stop=second.stop)


def _vary_together(first: Token, second: Token) -> bool:
    if first.is_number or second.is_number:
        return second.separator in ("", ".") and first.is_one_to_one(second)
    levels = first.levels + second.levels
    is_few = max(len(first.levels), len(second.levels)) <= MAX_PHRASE_LEVELS
    is_nested = first.is_determined_by(second.values) or second.is_determined_by(first.values)
    is_phrase = is_few and is_nested and all(levels) and not any_among(levels, KINDS_OF_PEOPLE)
    return is_phrase or first.is_one_to_one(second)


def _is_label(word: Token, number: Token) -> bool:
    if word.is_number or word.label or not number.is_number:
        return False
    keys = list(map(word_key, word.levels))
    is_known = all_among(keys, LABELS)
    if word.varies:  # sub, subj and subject are one label
        return is_known and all(max(keys, key=len).startswith(key) for key in keys)
    return is_known or not number.separator
