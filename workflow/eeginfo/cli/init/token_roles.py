"""How unlikely it is that a part of the paths has a role, judged by its own values.

A cost is about the log of the odds against. The costs of a reading add up.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from eeginfo.cli.init import vocabulary
from eeginfo.cli.init.path_tokens import DAY, MONTH, TIME, Part
from eeginfo.cli.init.vocabulary import all_among, any_among

SUBJECT, CONDITION, GROUP, REPEAT = ROLES = "subjects", "conditions", "groups", "repeats"
SHORT_DATE = re.compile(rf"\d\d{MONTH}{DAY}|{DAY}{MONTH}\d\d(\d\d)?|{TIME}|1\d{{9,12}}")
FEW_LEVELS = 4


class Costs(NamedTuple):
    """A part that is no role tells a subject's files apart (`repeats`), or else is `needless`.

    `further` is added for a second part that gives conditions.
    """

    subjects: float
    conditions: float
    groups: float
    repeats: float
    needless: float
    further: float = 1


COSTS = {
    "subject": Costs(0, 6, 6, 9, 6),  # sub-01
    "initial": Costs(0, 3, 5, 6, 4),  # s01, which could be a session
    "group": Costs(7, 4, 0, 9, 6),
    "sex": Costs(7, 7, 2, 9, 1),
    "state": Costs(8, 0, 3, 8, 6),
    "word": Costs(1.5, 1, 1, 5, 3.2),
    "occasion": Costs(5, 1, 5, 1.5, 0, further=2),  # ses-1
    "run": Costs(4, 1.5, 6, 0, 0, further=2),
    "repeat": Costs(6, 4, 7, 0, 0),
    "code": Costs(0.5, 1, 3, 2, 1, further=2),  # gb01, t180
    "number": Costs(1, 1, 2.5, 1.5, 1, further=3),
    "date": Costs(4, 7, 8, 0, 0),
    "version": Costs(9, 9, 9, 9, 0),
}
LABELLED = {
    "subject": vocabulary.SUBJECTS,
    "initial": vocabulary.INITIALS,
    "group": vocabulary.GROUPS,
    "state": vocabulary.CONDITIONS,
    "occasion": vocabulary.OCCASIONS,
    "run": vocabulary.RUNS,
    "repeat": vocabulary.REPEATS,
    "number": ["r"],
}


def kind_of(part: Part) -> str:
    """A key of COSTS."""
    if part.aside:
        return "date"
    for kind, labels in LABELLED.items():
        if part.label and all_among([part.label], labels):
            return kind
    names = list(filter(None, dict.fromkeys(part.names)))
    if _mostly(names, vocabulary.STATES):
        return "state"
    if part.is_number:
        if all(len(value) >= 6 and SHORT_DATE.fullmatch(value) for value in part.levels):
            return "date"
        return "code" if part.label else "number"
    return _kind_of_words(names)


def _kind_of_words(names: list[str]) -> str:
    is_few = len(names) <= FEW_LEVELS
    if is_few and any_among(_single(names), vocabulary.VERSIONS):
        return "version"
    if all_among(names, vocabulary.SEXES):
        return "sex"
    # s01_control beside s01_sham is one person twice.
    if all_among(names, vocabulary.KINDS_OF_PEOPLE) and not all_among(names, vocabulary.CONTROLS):
        return "group"
    if is_few and any_among(names, vocabulary.PATIENTS + vocabulary.HEALTHY):
        return "group"
    starts = tuple(word for word in vocabulary.SUBJECTS if len(word) > 2)
    if all(vocabulary.word_key(name).startswith(starts) for name in names):  # as in subjectb
        return "subject"
    return "code" if all(re.search(r"\d", name) for name in names) else "word"


def _mostly(names: list[str], known: list[str]) -> bool:
    return 3 * sum(any_among([name, *_single([name])], known) for name in names) >= len(names)


def _single(phrases: Iterable[str]) -> list[str]:
    return [word for phrase in phrases for word in re.findall(r"[^\W_]+", phrase)]
