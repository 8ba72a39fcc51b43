"""Cut file names into the parts that line up from file to file."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from eeginfo.command.starting.design import one_spelling
from eeginfo.command.starting.search import stem_of
from eeginfo.command.starting.words import GROUPS, OCCASIONS, SUBJECTS

DATE = r"\d{4}-\d\d-\d\d"
NUMBER = rf"{DATE}|\d+"
WORD = r"[^\W\d_]+"
# The first that cuts all names alike is taken: words and numbers; phrases and numbers; and
# whatever stands between separators.
TYPED_CUTS = [rf"({NUMBER}|{WORD})", rf"({NUMBER}|{WORD}(?:[ _-]{WORD})*)"]
PLAIN_CUTS = [r"([^ _-]+)", r"([^_]+)"]


@dataclass(frozen=True, eq=False)
class Part:
    """One place in the names, with each file's value.

    `gap` is the text before it, and `label` a fixed word that names its number, as in night03.
    """

    values: list[str]
    gap: str
    label: str = ""

    @cached_property
    def levels(self) -> list[str]:
        return list(dict.fromkeys(self.values))

    @property
    def varies(self) -> bool:
        return len(self.levels) > 1

    @cached_property
    def is_number(self) -> bool:
        return all(re.fullmatch(NUMBER, value) for value in self.levels)

    @property
    def is_date(self) -> bool:
        """Or a time of day."""
        return self.is_number and all(len(value) >= 6 for value in self.levels)

    @property
    def names(self) -> list[str]:
        return [self.label + value for value in self.values]

    def follows_from(self, values: Sequence[object]) -> bool:
        return len(set(zip(values, self.values, strict=True))) == len(set(values))


def parts_of(paths: Sequence[Path]) -> list[Part] | None:
    """None if the names are not built alike."""
    names = [unicodedata.normalize("NFC", stem_of(path)).split("/") for path in paths]
    if len(set(map(len, names))) > 1:
        return None
    parts: list[Part] = []
    for level in zip(*names, strict=True):
        if not (rows := _cut(level)):
            return None
        columns = list(zip(*rows, strict=True))
        for index in range(1, len(columns), 2):
            gap = columns[index - 1][0]
            if index == 1 and parts:
                gap = f"/{gap}"
            parts.append(Part(one_spelling(columns[index]), gap))
            if index > 1 and _is_label(*parts[-2:]):
                word, number = parts[-2:]
                parts[-2:] = [Part(number.values, word.gap, word.values[0] + number.gap)]
            elif index > 1 and _is_phrase(*parts[-2:]):
                first, second = parts[-2:]
                phrases = map(second.gap.join, zip(first.values, second.values, strict=True))
                parts[-2:] = [Part(list(phrases), first.gap, first.label)]
    return parts


def _cut(names: Sequence[str]) -> list[list[str]] | None:
    """Gaps and parts in turn."""
    for cut in TYPED_CUTS + PLAIN_CUTS:
        rows = [re.split(cut, name) for name in names]
        kinds = {tuple(part[0].isdigit() for part in row[1::2]) for row in rows}
        if len(kinds if cut in TYPED_CUTS else set(map(len, kinds))) == 1 and len(rows[0]) > 1:
            return rows
    return None


def _is_label(word: Part, number: Part) -> bool:
    if word.varies or word.is_number or word.label or not number.is_number:
        return False
    return not number.gap or word.values[0].casefold() in SUBJECTS + GROUPS + OCCASIONS


def _is_phrase(first: Part, second: Part) -> bool:
    """Words that change together, as in eyes_open and mental_sums, or the halves of a decimal."""
    is_decimal = first.is_number and second.is_number and second.gap == "."
    if not first.varies or ((first.is_number or second.is_number) and not is_decimal):
        return False
    return first.follows_from(second.values) and second.follows_from(first.values)
