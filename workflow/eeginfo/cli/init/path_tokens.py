"""Cut paths into the parts that line up from file to file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from eeginfo.cli.init import vocabulary
from eeginfo.cli.init.find_recordings import stem_of

YEAR, MONTH, DAY = r"(?:19|20)\d\d", r"(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
TIME = r"(?:[01]\d|2[0-3])[-_.:h]?[0-5]\d(?:[-_.:m]?[0-5]\ds?)?"
DATES = [
    rf"{YEAR}(?P<gap>[-_. ]?){MONTH}(?P=gap){DAY}",
    rf"{DAY}[-_.]{DAY}[-_.]{YEAR}",
    rf"\d\d?[-_ ]?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[-_ ]?{YEAR}",
]
# Some files have these and others do not, so they are taken out before the rest is lined up.
ASIDES = {
    "date": re.compile(rf"(?<!\d)(?:{'|'.join(DATES)})(?:[-_ T.]{{0,3}}{TIME})?(?!\d)", re.I),
    "copy": re.compile(r"\(\d+\)(?=\W*$)|(?<=[ _-])copy(?: ?\(?\d+\)?)?$|(?<![^/])copy of ", re.I),
}
WORD = r"[^\W\d_]+"
TOKENS, PHRASES = re.compile(rf"\d+|{WORD}"), re.compile(rf"\d+|{WORD}(?:[\W_]+{WORD})*")
CHUNKS, WHOLE = re.compile(r"[^\W_]+"), re.compile(r"[^\W_](?:.*[^\W_])?")
MOST_IN_A_PHRASE = 6


class Piece(NamedTuple):
    text: str
    start: int

    @property
    def stop(self) -> int:
        return self.start + len(self.text)

    def cut(self, expression: re.Pattern[str]) -> list["Piece"]:
        return [Piece(m[0], self.start + m.start()) for m in expression.finditer(self.text)]

    def between(self, start: int, stop: int) -> "Piece":
        """Without the separators at its ends."""
        inner = Piece(self.text[start - self.start : stop - self.start], start)
        return next(iter(inner.cut(WHOLE)), Piece("", start))


Column = Sequence[Piece]


@dataclass(frozen=True, eq=False)
class Part:
    """One place in the paths, with each file's value.

    `start`, `stop` and the `gap` before it are the first path's. `label` is a fixed word that
    names its number, as in night03. `aside` says that it is a date or a copy's number.
    """

    values: list[str]
    start: int
    stop: int
    gap: str = "/"
    label: str = ""
    aside: str = ""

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
    def names(self) -> list[str]:
        return [value and self.label + value for value in self.values]

    def follows_from(self, values: Sequence[object]) -> bool:
        return len(set(zip(values, self.values, strict=True))) == len(set(values))

    def mirrors(self, other: "Part") -> bool:
        return len(self.levels) == len(other.levels) and self.follows_from(other.values)


def parts_of(paths: Sequence[Path]) -> list[Part]:
    """In the order of the path, and then the dates and the copies' numbers."""
    names, asides = [name_of(path) for path in paths], []
    for kind, expression in ASIDES.items():
        found = [Piece(name, 0).cut(expression) for name in names]
        first = found[0][-1] if found[0] else Piece("", len(names[0]))
        values = [" ".join(piece.text for piece in own) for own in found]
        asides.append(Part(values, first.start, first.stop, aside=kind))
        names = [_blanked(name, expression) for name in names]

    parts: list[Part] = []
    for column in (own for level in _levels(names) for own in _columns(level)):
        first = column[0]
        gap = names[0][parts[-1].stop : first.start] if parts else "/"
        parts.append(Part(_in_one_spelling(column), first.start, first.stop, gap))
        if len(parts) > 1 and (joined := _joined(*parts[-2:])):
            parts[-2:] = [joined]
    return parts + [part for part in asides if part.varies]


def name_of(path: Path) -> str:
    return unicodedata.normalize("NFC", stem_of(path))


def plain_name(path: Path) -> str:
    """Without dates and a copy's number."""
    name = name_of(path)
    for expression in ASIDES.values():
        name = _blanked(name, expression)
    return name


def _blanked(name: str, expression: re.Pattern[str]) -> str:
    return expression.sub(lambda match: " " * len(match[0]), name)


def _levels(names: Sequence[str]) -> list[Column]:
    """Each folder and the file. Where the paths differ in depth, the folders count as one name."""
    rows = [Piece(name, 0).cut(re.compile("[^/]+")) for name in names]
    if len(set(map(len, rows))) == 1:
        return list(zip(*rows, strict=True))
    files = [row[-1] for row in rows]
    return [[Piece(name[: own.start], 0) for name, own in zip(names, files, strict=True)], files]


def _columns(cells: Column) -> Iterator[Column]:
    """Words and numbers where those line up; else phrases and numbers; else the best cut."""
    cells = [cell.between(cell.start, cell.stop) for cell in cells]
    if not any(cell.text for cell in cells):
        return
    for expression in (TOKENS, PHRASES):
        rows = [cell.cut(expression) for cell in cells]
        kinds = {tuple(piece.text.isdigit() for piece in row) for row in rows}
        if len(kinds) == 1 and len(rows[0]) > 1:
            for column in zip(*rows, strict=True):
                yield from _columns(column)
            return
    if not (cuts := list(_cuts(cells))):
        yield cells
        return
    for half in min(cuts, key=lambda halves: sum(len(_keys(half)) for half in halves)):
        yield from _columns(half)


def _cuts(cells: Column) -> Iterator[tuple[Column, Column]]:
    """After the first chunk or before the last. Only some may have a rest, as in pre and pre_2."""
    rows = [cell.cut(CHUNKS) for cell in cells]
    if not all(rows) or max(map(len, rows)) == 1:
        return
    alone = _keys([row[0] for row in rows if len(row) == 1])
    for end, places in {0: [r[0].stop for r in rows], -1: [r[-1].start for r in rows]}.items():
        if not alone or _keys([row[end] for row in rows]) == alone:
            pairs = list(zip(cells, places, strict=True))
            yield (
                [cell.between(cell.start, place) for cell, place in pairs],
                [cell.between(place, cell.stop) for cell, place in pairs],
            )


def _keys(column: Column) -> set[str]:
    return {vocabulary.meaning_key(piece.text) for piece in column}


def _in_one_spelling(column: Column) -> list[str]:
    """Each value as most files spell it."""
    usual: dict[str, str] = {}
    for text, _ in Counter(piece.text for piece in column).most_common():
        usual.setdefault(vocabulary.meaning_key(text), text)
    return [usual[vocabulary.meaning_key(piece.text)] for piece in column]


def _joined(first: Part, second: Part) -> Part | None:
    """A number with its label, or what changes together, as in eyes_open and mental_sums."""
    if "/" in second.gap:
        return None
    if _is_label(first, second):
        label = first.values[0] + second.gap
        return replace(second, start=first.start, gap=first.gap, label=label)
    if not (first.varies and second.varies):
        return None
    if first.is_number or second.is_number:
        belongs = second.gap in ("", ".") and first.mirrors(second)
    else:
        is_few = max(len(first.levels), len(second.levels)) <= MOST_IN_A_PHRASE
        is_nested = first.follows_from(second.values) or second.follows_from(first.values)
        names_people = vocabulary.any_among(
            first.levels + second.levels, vocabulary.KINDS_OF_PEOPLE
        )
        is_whole = all(first.levels + second.levels)
        belongs = first.mirrors(second) or (is_few and is_nested and is_whole and not names_people)
    if not belongs:
        return None
    pairs = zip(first.values, second.values, strict=True)
    values = [second.gap.join(filter(None, pair)) for pair in pairs]
    return replace(first, values=values, stop=second.stop)


def _is_label(word: Part, number: Part) -> bool:
    if word.is_number or word.label or not number.is_number:
        return False
    keys = list(map(vocabulary.word_key, word.levels))
    is_known = vocabulary.all_among(keys, vocabulary.LABELS)
    if word.varies:  # sub, subj and subject are one label
        return is_known and all(max(keys, key=len).startswith(key) for key in keys)
    return is_known or not number.gap
