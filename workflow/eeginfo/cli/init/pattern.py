"""Read file names by a pattern such as {subject}_{condition}.edf."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from eeginfo.cli.init.design import Design, Entry, design_of
from eeginfo.cli.init.find_recordings import stem_of
from eeginfo.errors import InputError, suggestion

FIELDS = ["subject", "condition", "group"]
EXAMPLE = "'{subject}_{condition}.edf'"
# Two fields with nothing between them part where letters and digits meet.
SEAM = r"(?:(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d))"


class Pattern:
    """It fits the end of a path, with or without the extension. No field spans a slash."""

    def __init__(self, text: str) -> None:
        self.text = text
        plain = unicodedata.normalize("NFC", text).replace("\\", "/").removeprefix("./")
        pieces = [piece for piece in re.split(r"(\{[^{}]*\}|\*+)", plain) if piece]
        self.fields = [piece[1:-1] for piece in pieces if re.fullmatch(r"\{.*\}", piece)]
        if unknown := [name for name in self.fields if name not in FIELDS]:
            hint = suggestion(unknown[0], FIELDS)
            raise InputError(f"--pattern: there is no field {{{unknown[0]}}}. {hint}")
        if not pieces or re.search(r"[{}]", re.sub(r"\{\w+\}", "", plain)):
            raise InputError(
                f"--pattern '{text}' is empty or lacks a brace. Write it as {EXAMPLE}."
            )
        self._shortest, self._longest = _expression(pieces, "?"), _expression(pieces, "")

    def match(self, path: Path, longest: bool = False) -> re.Match[str] | None:
        expression = self._longest if longest else self._shortest
        # The stem comes first, so that a last field does not take in the extension.
        names = (unicodedata.normalize("NFC", name) for name in (stem_of(path), path.as_posix()))
        return next(filter(None, map(expression.search, names)), None)

    def design(self, paths: Sequence[Path]) -> Design:
        """Of the paths that fit."""
        if "subject" not in self.fields:
            raise InputError(f"--pattern '{self.text}' needs {{subject}}, as in {EXAMPLE}.")
        matches = {path: found for path in paths if (found := self.match(path))}
        entries = [Entry(path, **_cells(found)) for path, found in matches.items()]
        folders: dict[tuple[str, str, str], dict[str, Path]] = defaultdict(dict)
        for entry in entries:
            found = matches[entry.path]
            own = folders[entry.subject, entry.condition, entry.group]
            own[found.string[: found.start()]] = entry.path
            if len(own) > 1:
                raise InputError(
                    f"--pattern gives {' and '.join(map(str, own.values()))} one subject and "
                    "condition. Say what their folders are: start it with {group}/ or "
                    "{condition}/, or with */ if they mean nothing."
                )
        notes = [
            f"The pattern fits {path} in several ways. It was read as "
            f"{', '.join(f'{key} {value}' for key, value in _cells(found).items())}."
            for path, found in matches.items()
            if (other := self.match(path, longest=True)) and _cells(other) != _cells(found)
        ]
        return design_of(entries, notes[:1])


def _cells(found: re.Match[str]) -> dict[str, str]:
    return {key: value.strip() for key, value in found.groupdict().items()}


def _expression(pieces: Sequence[str], lazy: str) -> re.Pattern[str]:
    parts: list[str] = []
    for index, (before, piece) in enumerate(pairwise(["", *pieces])):
        if before.startswith(("{", "*")) and piece.startswith(("{", "*")):
            parts.append(SEAM)
        if piece.startswith("*"):
            parts.append(f"[^/]*{lazy}")
        elif not piece.startswith("{"):
            parts.append(re.escape(piece))
        elif piece in pieces[:index]:
            parts.append(f"(?P={piece[1:-1]})")
        else:
            parts.append(f"(?P<{piece[1:-1]}>[^/]+{lazy})")
    return re.compile(rf"(?:^|(?<=/)){''.join(parts)}\Z", re.IGNORECASE)
