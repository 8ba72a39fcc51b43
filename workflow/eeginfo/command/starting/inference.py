"""Tell subjects, conditions and groups from file names, or refuse to."""

import re
from collections.abc import Sequence
from pathlib import Path

from eeginfo.command.starting import words
from eeginfo.command.starting.design import Design, Entry, complete_share, design_of
from eeginfo.command.starting.parts import Part, parts_of
from eeginfo.command.starting.suggestions import ask_for_pattern
from eeginfo.command.starting.words import all_among, any_among
from eeginfo.contrast.sheet import ONLY_CONDITION
from eeginfo.errors import shorten

# The share of subjects who must have all values of a part for those to be conditions.
COMPLETE = 0.75
# Under this share, numbered nights or runs only count a subject's files.
SCATTERED = 0.25
MOST_CONDITIONS = 6


class Unclear(Exception):
    """Why the names can be read in several ways."""


def infer_design(paths: Sequence[Path]) -> Design:
    if len(paths) == 1:
        return design_of([Entry(paths[0], paths[0].stem)])
    parts = parts_of(paths)
    try:
        if parts is None:
            raise Unclear("they are not all built alike")
        return _read(paths, parts)
    except Unclear as doubt:
        raise ask_for_pattern(paths, parts, str(doubt)) from None


def _read(paths: Sequence[Path], parts: Sequence[Part]) -> Design:
    _check_distinct(paths, parts)
    varying = _without_echoes([part for part in parts if part.varies])
    subject = _subject(varying)
    neighbour = parts[parts.index(subject) - 1] if subject is not parts[0] else None
    # In s01_1 and s01_2, the number that varies may count one person's files.
    is_bare = subject.is_number and not subject.label and "/" not in subject.gap
    if is_bare and neighbour and neighbour.label and not neighbour.varies:
        raise Unclear(f"{_shown(subject)} could be subjects, or the files of {_shown(neighbour)}")
    others = [part for part in varying if part is not subject]
    before = set(parts[: parts.index(subject)])
    group = _only([part for part in others if _is_group(part, subject, part in before)], "groups")
    groups = group.names if group else [""] * len(paths)
    others = [part for part in others if not part.follows_from(groups)]
    people = list(zip(groups, subject.values, strict=True))

    condition = _condition(others, people, before)
    conditions = condition.names if condition else [ONLY_CONDITION] * len(paths)
    cells = list(zip(people, conditions, strict=True))
    notes = [_unused(part, cells) for part in others if part is not condition]
    if condition and condition.is_number:
        notes.append(
            f"The names do not say what {_shown(condition)} are. They are taken for conditions, "
            "since the subjects share them. Give them names in the sheet and the config; if they "
            "are repeats of one state, give them all the same."
        )
    subjects = subject.names
    if neighbour and neighbour.varies and neighbour.follows_from(groups) and not subject.gap:
        subjects = [own + number for own, number in zip(neighbour.names, subjects, strict=True)]
    return design_of(list(map(Entry, paths, subjects, conditions, groups)), notes)


def _check_distinct(paths: Sequence[Path], parts: Sequence[Part]) -> None:
    seen: dict[tuple[str, ...], Path] = {}
    for index, path in enumerate(paths):
        twin = seen.setdefault(tuple(part.values[index] for part in parts), path)
        if twin != path:
            raise Unclear(f"{twin} and {path} differ only in case or punctuation")


def _without_echoes(parts: Sequence[Part]) -> list[Part]:
    """Of parts that change together, as in s01/s01_pre.edf, the one that tells most."""
    kept: list[Part] = []
    for part in sorted(parts, key=lambda p: (not _is_known(p), p.is_date, not p.is_number)):
        twins = (k for k in kept if k.follows_from(part.values) and part.follows_from(k.values))
        if not any(_is_known(part) == _is_known(twin) for twin in twins):
            kept.append(part)
    return [part for part in parts if part in kept]


def _is_known(part: Part) -> bool:
    """As something other than a subject."""
    known = words.STATES + words.PATIENTS + words.CONTROLS + words.PEOPLE + words.VERSIONS
    return all_among(part.levels, known) or all_among([part.label], words.OCCASIONS + words.GROUPS)


def _subject(parts: Sequence[Part]) -> Part:
    possible = [part for part in parts if not _is_known(part)]
    if not possible:
        raise Unclear("no part of them looks like a subject")
    possible = [part for part in possible if not part.is_date] or possible
    labelled = [part for part in possible if all_among([part.label], words.SUBJECTS)]
    subject, *rivals = labelled or possible
    # In patients/s1 and migraine/s1, the folder is not the subject.
    numbered = [part for part in [subject, *rivals] if part.is_number]
    if len(numbered) == 1 and not subject.is_number:
        subject, rivals = numbered[0], [part for part in possible if part is not numbered[0]]
    elif subject.label:
        rivals = [part for part in rivals if part.is_number]
    for rival in rivals:
        if len(rival.levels) >= len(subject.levels) and not any_among(rival.levels, words.PATIENTS):
            raise Unclear(f"the subjects could be {_shown(subject)}, or else {_shown(rival)}")
    plain = [re.sub(r"(?<!\d)0+(?=\d)|(?<=\d)[^\W\d]$", "", name) for name in subject.levels]
    if alike := [n for n, key in zip(subject.levels, plain, strict=True) if plain.count(key) > 1]:
        raise Unclear(f"{shorten([subject.label + n for n in alike])} may be the same person")
    return subject


def _is_group(part: Part, subject: Part, comes_first: bool) -> bool:
    if all_among([part.label], words.GROUPS):
        return True
    if all_among(part.levels, words.PATIENTS + words.CONTROLS + words.PEOPLE):
        # s01_control beside s01_sham is one person twice.
        return not all_among(part.levels, words.CONTROLS)
    if part.follows_from(subject.values) and any_among(part.levels, words.CONTROLS):
        return True
    return comes_first and any_among(part.levels, ["patient", "patients", *words.HEALTHY])


def _condition(parts: Sequence[Part], people: Sequence[object], before: set[Part]) -> Part | None:
    within = [part for part in parts if not part.follows_from(people)]
    named = [part for part in within if not part.is_number]
    numbered = [part for part in within if complete_share(people, part.values) >= COMPLETE]
    if not (part := _only(named or numbered, "conditions")):
        return None
    if any_among(part.levels, words.VERSIONS) or all_among([part.label], words.PIECES):
        raise Unclear(f"{_shown(part)} may be versions or pieces of one recording")
    if all_among(part.levels, words.STATES):
        return part
    if part in before and not all_among([part.label], words.OCCASIONS):
        raise Unclear(f"{_shown(part)} could be conditions, or groups that are numbered alike")
    if complete_share(people, part.values) < COMPLETE:
        raise Unclear(f"{_shown(part)} could be conditions, but many subjects lack some")
    if len(part.levels) > MOST_CONDITIONS:
        raise Unclear(f"{_shown(part)} could be {len(part.levels)} conditions, or repeats of one")
    return part


def _unused(part: Part, cells: Sequence[tuple[object, str]]) -> str:
    """A note on a part that is no subject, group or condition, if it can be passed over."""
    people = [person for person, _ in cells]
    if part.follows_from(cells):
        if part.is_date or all_among([part.label], words.OCCASIONS):
            return f"{_shown(part)} in the names is not used."
        raise Unclear(f"{_shown(part)} could be groups, or mean nothing")
    is_scattered = complete_share(people, part.values) < SCATTERED and len(part.levels) > 2
    if is_scattered and all_among([part.label], words.OCCASIONS):
        return f"{_shown(part)} differ from subject to subject, so they are no conditions."
    if all_among([part.label], words.REPEATS) and len({condition for _, condition in cells}) > 1:
        return f"{_shown(part)} are taken for repeats of a condition."
    raise Unclear(f"{_shown(part)} could be conditions, or repeats")


def _only(parts: Sequence[Part], role: str) -> Part | None:
    if len(parts) > 1:
        raise Unclear(f"the {role} could be {', or '.join(map(_shown, parts))}, or both")
    return parts[0] if parts else None


def _shown(part: Part) -> str:
    return shorten(words.in_order(part.names), 3)
