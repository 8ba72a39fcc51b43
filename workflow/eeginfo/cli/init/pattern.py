"""Read file names by a pattern such as {subject}_{condition}.edf."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from eeginfo.cli.init.design import Design, Entry, build_design
from eeginfo.cli.init.path_tokens import normalised_name
from eeginfo.errors import InputError, suggestion

FIELDS = ["subject", "condition", "group"]
EXAMPLE = "'{subject}_{condition}.edf'"
# Separates two fields that have nothing between them.
LETTER_DIGIT_BOUNDARY = r"(?:(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d))"


class Pattern:
    """A `--pattern`. It matches a path's end, with or without the suffix. No field spans a /."""

    def __init__(self, text: str) -> None:
        self.text = text
        normalised = unicodedata.normalize("NFC", text).replace("\\", "/").removeprefix("./")
        pieces = [piece for piece in re.split(r"(\{[^{}]*\}|\*+)", normalised) if piece]
        self.fields = [piece[1:-1] for piece in pieces if re.fullmatch(r"\{.*\}", piece)]
        if unknown := [name for name in self.fields if name not in FIELDS]:
            hint = suggestion(unknown[0], FIELDS)
            raise InputError(f"--pattern: there is no field {{{unknown[0]}}}. {hint}")
        if not pieces or re.search(r"[{}]", re.sub(r"\{\w+\}", "", normalised)):
            raise InputError(
                f"--pattern '{text}' is empty or lacks a brace. Write it as {EXAMPLE}."
            )
        self._lazy, self._greedy = _compile(pieces, lazy="?"), _compile(pieces, lazy="")

    def match(self, path: Path, greedy: bool = False) -> re.Match[str] | None:
        regex = self._greedy if greedy else self._lazy
        # Try without the suffix first, so that a last field does not swallow it.
        names = normalised_name(path), unicodedata.normalize("NFC", path.as_posix())
        return next(filter(None, map(regex.search, names)), None)

    def design(self, paths: Sequence[Path], subject: str | None = None) -> Design:
        """Return the design of the paths that match. They may all be of one given `subject`."""
        if subject and set(self.fields) != {"condition"}:
            raise InputError("With --subject, the only field of --pattern is {condition}.")
        if not subject and "subject" not in self.fields:
            raise InputError(f"--pattern '{self.text}' needs {{subject}}, as in {EXAMPLE}.")
        matches = {path: match for path in paths if (match := self.match(path))}
        given = {"subject": subject} if subject else {}
        entries = [Entry(path, **given, **_fields(match)) for path, match in matches.items()]
        folders: dict[tuple[str, str, str], dict[str, Path]] = defaultdict(dict)
        for entry in entries:
            match = matches[entry.path]
            by_folder = folders[entry.subject, entry.condition, entry.group]
            by_folder[match.string[: match.start()]] = entry.path
            if len(by_folder) > 1:
                raise InputError(
                    f"--pattern gives {' and '.join(map(str, by_folder.values()))} one subject "
                    "and condition. Say what their folders are: start it with {group}/ or "
                    "{condition}/, or with */ if they mean nothing."
                )
        notes = [
            f"The pattern fits {path} in several ways. It was read as "
            f"{', '.join(f'{key} {value}' for key, value in _fields(match).items())}."
            for path, match in matches.items()
            if (greedy := self.match(path, greedy=True)) and _fields(greedy) != _fields(match)
        ]
        return build_design(entries, notes[:1])


def _fields(match: re.Match[str]) -> dict[str, str]:
    return {key: value.strip() for key, value in match.groupdict().items()}


def _compile(pieces: Sequence[str], lazy: str) -> re.Pattern[str]:
    """Translate fields, wildcards and literal text to a regex. A repeated field must agree."""
    parts: list[str] = []
    for index, (before, piece) in enumerate(pairwise(["", *pieces])):
        if before.startswith(("{", "*")) and piece.startswith(("{", "*")):
            parts.append(LETTER_DIGIT_BOUNDARY)
        if piece.startswith("*"):
            parts.append(f"[^/]*{lazy}")
        elif not piece.startswith("{"):
            parts.append(re.escape(piece))
        elif piece in pieces[:index]:
            parts.append(f"(?P={piece[1:-1]})")
        else:
            parts.append(f"(?P<{piece[1:-1]}>[^/]+{lazy})")
    return re.compile(rf"(?:^|(?<=/)){''.join(parts)}\Z", re.IGNORECASE)
