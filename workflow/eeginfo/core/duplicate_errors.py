"""Errors, and texts of libraries and users, are alike if only their names and numbers differ."""

import re
from collections.abc import Iterable

from eeginfo.errors import shorten

# Up to a colon: a list of files, a subject, or a line of a sheet.
SOURCE = re.compile(r"^(?:[^:]*\.\w+(?:, line \d+)*(?: and \d+ more| of subject [^:]*)?|\S+): ")
PARTICULARS = [
    r"^subject .*? (?:is|has)\b",
    r"\bchannels? (?!has|have|is|are).+? (?:is|are)\b",
    r"\([^)']*\)",
    r"Of \d+, .*",
    r"(?<![\w'])\d+(?:[.,]\d+)*",
]


def kind_of(message: str) -> str:
    """Settings' names count: a problem of `contrast.samples` is not one of `contrast.start`."""
    if not message.startswith(("contrast.", "triplets.", "networks.")):
        message = SOURCE.sub("", message)
    return re.sub("|".join(PARTICULARS), "", message)


def one_of_each(problems: Iterable[str]) -> list[str]:
    """The first of those that are alike, with a count of the rest."""
    kinds: dict[str, list[str]] = {}
    for problem in dict.fromkeys(problems):
        kinds.setdefault(kind_of(problem), []).append(problem)
    return [
        _with_few_files(first) + (f" ({len(rest)} more of this kind.)" if rest else "")
        for first, *rest in kinds.values()
    ]


def _with_few_files(problem: str) -> str:
    source = SOURCE.match(problem)
    if not source or ", line " in source[0] or " more: " in source[0]:
        return problem
    return f"{shorten(source[0][:-2].split(', '))}: {problem[source.end() :]}"
