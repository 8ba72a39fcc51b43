"""Ask for a pattern, and offer those that fit."""

import re
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from pathlib import Path

from eeginfo.command.starting import words
from eeginfo.command.starting.design import Design, complete_share
from eeginfo.command.starting.parts import Part, parts_of
from eeginfo.command.starting.pattern import EXAMPLE, Pattern
from eeginfo.command.starting.search import stem_of, suffix_of
from eeginfo.errors import InputError, shorten

ROLES = ["{subject}", "{condition}", "{group}", "*"]
MOST_OFFERED = 4
MOST_PARTS = 4
MOST_GROUPS = 4
MOST_TRIED = 100


def ask_for_pattern(paths: Sequence[Path], parts: Sequence[Part] | None, doubt: str) -> InputError:
    usual, odd = (list(paths), []) if parts else _usual_and_odd(paths)
    if odd:
        doubt += f" ({usual[0]}, but {shorten(list(map(str, odd)), 2)})"
    designs: dict[str, Design] = {}
    for text in islice(_patterns(usual, parts or parts_of(usual) or []), MOST_TRIED):
        with suppress(InputError):
            if (design := Pattern(text).design(paths)).entries:
                designs[text] = design
    offers: dict[str, str] = {}
    for text in sorted(designs, key=lambda text: _oddness(designs[text], len(paths))):
        offers.setdefault(_described(designs[text], len(paths)), shlex.quote(text))
    lines = [
        f"Nothing was written, because the file names are ambiguous: {doubt}. Say how to read them "
        "with --pattern, from {subject}, {condition}, {group} and * for what does not matter"
        + (":" if offers else f", as in --pattern {EXAMPLE}."),
        *(f"--pattern {text}  gives {gives}" for gives, text in offers.items()),
    ]
    return InputError("\n      ".join(lines[: 1 + MOST_OFFERED]))


def _usual_and_odd(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    shapes = [re.sub(r"\d+", "0", re.sub(r"[^\W\d_]+", "a", stem_of(path))) for path in paths]
    common = Counter(shapes).most_common(1)[0][0]
    usual = [path for path, shape in zip(paths, shapes, strict=True) if shape == common]
    return usual, [path for path, shape in zip(paths, shapes, strict=True) if shape != common]


def _patterns(paths: Sequence[Path], parts: Sequence[Part]) -> Iterator[str]:
    """Each way to give the varying parts a role. Neighbours may share one."""
    varying = [part for part in parts if part.varies]
    if len(varying) > MOST_PARTS:
        return
    suffixes = {suffix_of(path).lower() for path in paths}
    suffix = suffixes.pop() if len(suffixes) == 1 else ""
    states = [part for part in varying if words.all_among(part.levels, words.STATES)]
    labelled = [p for p in varying if words.all_among([p.label], [*words.SUBJECTS, "s", "p"])]
    for roles in product(ROLES, repeat=len(varying)):
        role_of = dict(zip(varying, roles, strict=True))
        subject = {part for part in varying if role_of[part] == "{subject}"}
        if subject.isdisjoint(labelled or varying) or subject.intersection(states):
            continue
        text = ""
        for part in parts:
            role = role_of.get(part, part.values[0])
            if part.varies and text.endswith(role) and "/" not in part.gap:
                continue
            keeps_label = role not in ROLES[:3] or (not part.gap and text) or len(part.label) > 3
            text += part.gap + (part.label if keeps_label else "") + role
        yield text + suffix


def _oddness(design: Design, files: int) -> tuple[int, float, int]:
    """Likely designs take every file, and have few conditions, which all subjects share."""
    entries = design.entries
    cells = len({(entry.subject, entry.condition) for entry in entries})
    complete = complete_share([e.subject for e in entries], [e.condition for e in entries])
    levels = len(design.conditions) * max(1, len(design.groups))
    faults = (1 - complete) / 3 + (levels > len(design.subjects)) + (levels == 1) / 2
    faults += (cells < len(entries)) / 2 + (2 * len(design.groups) > len(design.subjects))
    faults += len(design.groups) > MOST_GROUPS
    faults += words.any_among(design.conditions, words.PATIENTS + words.HEALTHY)
    if design.notes:  # it had to tell namesakes apart, or fits in several ways
        faults += 1 if words.any_among(design.groups, words.STATES) else 1 / 3
    return files - len(entries), faults, levels


def _described(design: Design, files: int) -> str:
    said = [f"{len(design.subjects)} subjects ({design.subjects[0]}, ...)"]
    if len(design.conditions) > 1:
        said.append(f"conditions {shorten(design.conditions)}")
    if design.groups:
        said.append(f"groups {shorten(design.groups)}")
    if len({(entry.subject, entry.condition) for entry in design.entries}) < len(design.entries):
        said.append("files pooled")
    if lost := files - len(design.entries):
        said.append(f"{lost} of the files left out")
    return "; ".join(said)
