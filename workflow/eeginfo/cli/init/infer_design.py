"""Tell subjects, conditions and groups from the paths, or ask."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from eeginfo.cli.init import vocabulary
from eeginfo.cli.init.ambiguity import Ambiguous, Offer, offer_of
from eeginfo.cli.init.candidate_designs import ONLY_SUBJECT, Paths, Reading, readings_of, shown
from eeginfo.cli.init.design import Design, Entry, design_of, structure_of
from eeginfo.cli.init.path_tokens import TOKENS, plain_name
from eeginfo.cli.init.token_roles import SUBJECT
from eeginfo.errors import shorten

# A reading is taken unasked if it costs this much less than any other, and no more than this.
LEAD, HIGHEST_COST = 1.99, 6
# Paths of a shape are rare up to the first share, and up to the second may be left out.
RARE_SHARE, STRAY_SHARE, LEAST_USUAL = 0.08, 0.2, 4
MOST_TRIED = 12


def infer_design(paths: Sequence[Path]) -> Design:
    """Raises `Ambiguous` with the readings that fit."""
    if len(paths) == 1:
        return design_of([Entry(paths[0], paths[0].stem.strip("*_- ") or ONLY_SUBJECT)])
    strays = _strays(paths)
    readings = readings_of(source := Paths([path for path in paths if path not in strays]))
    if readings and (strays := _in_lone_conditions(readings[0].design)):
        readings = readings_of(source := Paths([own for own in source.paths if own not in strays]))
    if not (doubt := _doubt(source, readings)):
        return readings[0].design
    raise Ambiguous(doubt, list(_offers(source, readings, paths)))


def _offers(source: Paths, readings: Sequence[Reading], paths: Sequence[Path]) -> Iterator[Offer]:
    """Of several versions of the recordings, each is offered alone."""
    for part in source.factors:
        if source.kinds[part] == "version" and readings and readings[0].pools(part):
            for level in part.levels:
                own = [p for p, v in zip(source.paths, part.values, strict=True) if v == level]
                yield from (offer_of(best, paths) for best in readings_of(Paths(own))[:1])
    yield from (offer_of(reading, paths) for reading in readings[:MOST_TRIED])


def _doubt(source: Paths, readings: Sequence[Reading]) -> str:
    """Why the first reading cannot be taken unasked, or nothing."""
    seen: dict[int, Path] = {}
    for key, path in zip(source.keys(source.factors), source.paths, strict=True):
        if (twin := seen.setdefault(key, path)) != path:
            return f"{twin} and {path} differ only in case, zeros or punctuation"
    if not readings:
        return "too many of their parts vary"
    best, structure = readings[0], structure_of(readings[0].design)
    for part in source.factors:
        if source.kinds[part] == "version" and best.pools(part):
            return f"{shown(part)} may be versions of one recording"
    for rival in readings[1:]:
        if rival.cost < best.cost + LEAD and structure_of(rival.design) != structure:
            part = next(part for part in best.roles if best.roles[part] != rival.roles[part])
            return f"{shown(part)} could be {best.roles[part]}, or {rival.roles[part]}"
    if best.cost > HIGHEST_COST:
        return "no reading of them is a usual design"
    for part in best.of(SUBJECT):
        names = set(part.names)
        if alike := [name for name in names if re.search(r"\d\D$", name) and name[:-1] in names]:
            pairs = sorted({*alike, *(name[:-1] for name in alike)})
            return f"{shorten(pairs)} may be the same person"
    return ""


def _strays(paths: Sequence[Path]) -> set[Path]:
    """The few that are built unlike the others, and have no place in the others' design."""
    shapes = defaultdict(list)
    for path in paths:
        shapes[_shape(path)].append(path)
    rare = [own for own in shapes.values() if len(own) <= max(2, RARE_SHARE * len(paths))]
    odd = {path for own in rare for path in own}
    usual = [path for path in paths if path not in odd]
    if len(usual) < LEAST_USUAL or not 0 < len(odd) <= max(2, STRAY_SHARE * len(paths)):
        return set()
    if not (design := _likeliest(usual)) or _fit(list(odd), usual, design):
        return set()
    fitting = [own for own in rare[:MOST_TRIED] if _fit(own, usual, design)]
    return odd.difference(*fitting)


def _in_lone_conditions(design: Design) -> set[Path]:
    """Files such as s03_test, beside the s03_pre and s03_post that everyone has."""
    counts = Counter(entry.condition for entry in design.entries)
    lone = {entry.path for entry in design.entries if counts[entry.condition] == 1}
    is_few = len(design.subjects) >= LEAST_USUAL and len(lone) <= STRAY_SHARE * len(design.entries)
    return lone if is_few else set()


def _shape(path: Path) -> Hashable:
    levels = plain_name(path).split("/")
    return tuple(tuple(token.isdigit() for token in TOKENS.findall(level)) for level in levels)


def _likeliest(paths: Sequence[Path]) -> Design | None:
    return next((reading.design for reading in readings_of(Paths(paths))), None)


def _fit(odd: Sequence[Path], usual: Sequence[Path], design: Design) -> bool:
    """They must leave the design as it is, and bring no condition, group or first repeat."""
    if not (whole := _likeliest([*usual, *odd])):
        return False
    if structure_of(replace(whole, entries=whole.entries[: len(usual)])) != structure_of(design):
        return False
    if (len(whole.conditions), len(whole.groups)) != (len(design.conditions), len(design.groups)):
        return False
    if whole.pools and not design.pools:
        return False
    # Where nothing is compared, any name would pass for a subject's.
    counts = Counter(word for path in usual for word in _words(path))
    shared = {word for word, count in counts.items() if 2 * count > len(usual)}
    is_compared = design.conditions[1:] or design.groups
    return bool(is_compared) or all(shared & _words(path) or not shared for path in odd)


def _words(path: Path) -> set[str]:
    found = TOKENS.findall(plain_name(path))
    return {"0" if token.isdigit() else vocabulary.word_key(token) for token in found}
