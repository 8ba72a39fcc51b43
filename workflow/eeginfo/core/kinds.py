"""Messages that differ only in their files, channels and numbers are of one kind."""

import re
from collections.abc import Iterable

from eeginfo.errors import shorten

# Up to a colon: a list of files, a subject, or a line of a sheet.
SOURCE = re.compile(r"^(?:[^:]*\.\w+(?:, line \d+)*(?: and \d+ more| of subject [^:]*)?|\S+): ")
PARTICULARS = [
    r"^subject .*? (?:is|has)\b",
    r"\bchannels? (?!has|have|is|are).+? (?:is|are)\b",
    r"\([^)']*\)",
    r"leave \d+ of these out: .*",
    r"Of \d+, .*",
    r"NA for: .*",
    r"(?<![\w'])\d+(?:[.,]\d+)*",
]
FOLDERS = re.compile(r"(?:^|(?<=, ))[^,:]*[/\\](?=[^,:/\\]*(?:, |: |$))")


def kind_of(message: str) -> str:
    """Settings' names count: a problem of `contrast.samples` is not one of `contrast.start`."""
    if not message.startswith(("contrast.", "triplets.", "networks.")):
        message = SOURCE.sub("", message)
    return re.sub("|".join(PARTICULARS), "", message)


def by_kind(messages: Iterable[str]) -> list[list[str]]:
    kinds: dict[str, list[str]] = {}
    for message in dict.fromkeys(messages):
        kinds.setdefault(kind_of(message), []).append(message)
    return list(kinds.values())


def with_short_names(message: str) -> str:
    """The files at its start lose their folders."""
    source = SOURCE.match(message)
    return FOLDERS.sub("", source[0]) + message[source.end() :] if source else message


def one_for_all(messages: list[str], keep_folders: bool = False) -> str:
    first = messages[0]
    if (
        (source := SOURCE.match(first))
        and ", line " not in source[0]
        and " more: " not in source[0]
    ):
        first = f"{shorten(source[0][:-2].split(', '))}: {first[source.end() :]}"
    more = f" ({len(messages) - 1} more of this kind.)" if messages[1:] else ""
    return (first if keep_folders else with_short_names(first)) + more
