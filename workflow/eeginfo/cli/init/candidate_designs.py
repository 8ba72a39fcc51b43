"""Every way to give the parts of the paths a role, the likeliest first."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product
from pathlib import Path

from eeginfo.cli.init import vocabulary
from eeginfo.cli.init.design import Design, Entry, design_of
from eeginfo.cli.init.path_tokens import Part, parts_of
from eeginfo.cli.init.token_roles import (
    CONDITION,
    COSTS,
    FEW_LEVELS,
    GROUP,
    REPEAT,
    ROLES,
    SUBJECT,
    kind_of,
)
from eeginfo.core.names import natural_order
from eeginfo.errors import shorten
from eeginfo.studies.contrast.sheet import ONLY_CONDITION

# Readings that cost this much more than the best are not worth offering.
REACH = 4.5
MOST_PARTS, MOST_CONDITIONS = 7, 6
# The cost where the subject is named by no part, or by two.
NOT_ONE_PART = 3.5
ONLY_SUBJECT = "s1"
IMPOSSIBLE = float("inf")


class Paths:
    """`factors` are the parts that vary. Of several that change together, one stands for all."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths, self.parts = paths, parts_of(paths)
        self.kinds = {part: kind_of(part) for part in self.parts}
        self.echoes: dict[Part, list[Part]] = {}
        for part in sorted((p for p in self.parts if p.varies), key=self._vagueness):
            twin = next((own for own in self.echoes if self._echo(part, own)), part)
            self.echoes.setdefault(twin, []).append(part)
        self.factors = [part for part in self.parts if part in self.echoes]
        self._keys: dict[tuple[Part, ...], list[int]] = {}

    def keys(self, parts: Sequence[Part]) -> list[int]:
        """Equal for the files that agree in all these parts."""
        if (asked := tuple(parts)) not in self._keys:
            numbers: dict[object, int] = {}
            rows = zip([0] * len(self.paths), *(part.values for part in parts), strict=True)
            self._keys[asked] = [numbers.setdefault(row, len(numbers)) for row in rows]
        return self._keys[asked]

    def count(self, parts: Sequence[Part]) -> int:
        return max(self.keys(parts)) + 1

    def has_spare(self, parts: Sequence[Part], given: Sequence[Part] = ()) -> bool:
        """Whether one of them tells no files apart that the others do not."""
        fewer = ([*given, *(own for own in parts if own is not part)] for part in parts)
        return self.count([*given, *parts]) in map(self.count, fewer)

    def place(self, part: Part) -> int:
        return min(map(self.parts.index, self.echoes[part]))

    @cached_property
    def one_person(self) -> Part | None:
        """A subject whom all paths name."""
        fixed = (part for part in self.parts if not part.varies and part.is_number)
        return next((part for part in fixed if self.kinds[part] in ("subject", "initial")), None)

    def _vagueness(self, part: Part) -> tuple[float, int]:
        costs = COSTS[self.kinds[part]]
        return min(costs.subjects, costs.conditions, costs.groups), -len(part.levels[0])

    def _echo(self, part: Part, other: Part) -> bool:
        """One patient and one control are still two subjects and two groups."""
        kinds = {self.kinds[part], self.kinds[other]}
        is_clash = kinds & {"subject", "initial"} and kinds & {"group", "state"}
        return part.mirrors(other) and not is_clash


@dataclass(frozen=True)
class Reading:
    source: Paths
    roles: Mapping[Part, str]

    def of(self, *roles: str) -> list[Part]:
        return [part for part, role in self.roles.items() if role in roles]

    @cached_property
    def cost(self) -> float:
        return sum(self._subjects()) + sum(self._conditions()) + sum(self._groups()) + self._rest()

    @cached_property
    def design(self) -> Design:
        conditions = _joined(self.of(CONDITION)) or [ONLY_CONDITION] * len(self.source.paths)
        groups = _joined(self.of(GROUP)) or [""] * len(conditions)
        entries = map(Entry, self.source.paths, self._subject_names(), conditions, groups)
        design = design_of(list(entries), list(self._notes()))
        return replace(design, condition_notes=list(self._condition_notes()))

    @property
    def _people(self) -> list[Part]:
        return self.of(SUBJECT, GROUP)

    def pools(self, part: Part) -> bool:
        """Whether only this part tells some files of a subject and condition apart."""
        cells = [own for own in self.of(SUBJECT, GROUP, CONDITION) if own is not part]
        return self.source.count([*cells, part]) > self.source.count(cells)

    def _is_implied(self, part: Part) -> bool:
        return any(part.follows_from(self.source.keys(self.of(own))) for own in (GROUP, CONDITION))

    def _leads(self, part: Part, role: str = SUBJECT) -> bool:
        """Whether it stands before a part with that role."""
        return any(self.source.place(part) < self.source.place(own) for own in self.of(role))

    def _subjects(self) -> Iterator[float]:
        own = self.of(SUBJECT)
        yield from (COSTS[self.source.kinds[part]].subjects for part in own)
        yield NOT_ONE_PART * abs(len(own) + bool(self.source.one_person) - 1)

    def _conditions(self) -> Iterator[float]:
        if not (own := self.of(CONDITION)):
            return
        count, kinds = self.source.count, [self.source.kinds[part] for part in own]
        people, levels, cells = count(self._people), count(own), count(self._people + own)
        if self.source.has_spare(own, given=self._people):
            yield IMPOSSIBLE
        yield from (COSTS[kind].conditions for kind in kinds)
        yield from sorted(COSTS[kind].further for kind in kinds)[1:]
        yield 10 * max(0, 0.9 - cells / (people * levels))
        subjects = {self.source.kinds[part] for part in self.of(SUBJECT)}
        for part, kind in zip(own, kinds, strict=True):
            if kind == "state":
                continue
            is_named = "subject" in subjects or ("initial" in subjects and not self._leads(part))
            doubts = [
                (0.7, self._leads(part)),
                (1.5, kind == "word" and self._leads(part) and self._ends_early(part)),
                (3, len(part.levels) > MOST_CONDITIONS),
                (2.5, 1 < people < len(part.levels) and not is_named),
                (1.5, people == 1 and kind in ("code", "number")),
                (1.5, kind == "code" and not _counts(part)),
            ]
            yield from (cost for cost, holds in doubts if holds)

    def _ends_early(self, part: Part) -> bool:
        """Whether a level lacks just the last few subjects, as a smaller group does."""
        names, members = _joined(self.of(SUBJECT)), defaultdict(set)
        for level, name in zip(part.values, names, strict=True):
            members[level].add(name)
        fewest, everyone = min(members.values(), key=len), sorted(set(names), key=natural_order)
        return len(fewest) < len(everyone) - 1 and fewest == set(everyone[: len(fewest)])

    def _groups(self) -> Iterator[float]:
        if not (own := self.of(GROUP)):
            return
        source, subjects = self.source, self.of(SUBJECT)
        if not subjects or source.has_spare(own):
            yield IMPOSSIBLE
        members = set(zip(source.keys(own), source.keys(subjects), strict=True))
        sizes = Counter(group for group, _ in members)
        yield 2.5 * (len(own) - 1)
        for part in own:
            kind = source.kinds[part]
            yield COSTS[kind].groups
            has_namesakes = source.count([*subjects, part]) > source.count(subjects)
            if has_namesakes and self._leads(part):
                yield 0.5
            elif has_namesakes:
                yield 1.5 if kind == "group" else 4.5
            if kind != "group":
                doubts = [
                    (3, len(sizes) > FEW_LEVELS),
                    (2.5, min(sizes.values()) < 2 or len(sizes) > max(sizes.values())),
                ]
                yield from (cost for cost, holds in doubts if holds)

    def _rest(self) -> float:
        cost, source, pooling = 0.0, self.source, list(filter(self.pools, self.of(REPEAT)))
        for part in self.of(REPEAT):
            costs = COSTS[source.kinds[part]]
            if part in pooling:
                # A repeat's number comes after what is repeated.
                is_early = self._leads(part) or (
                    source.kinds[part] in ("code", "number") and self._leads(part, CONDITION)
                )
                cost += costs.repeats + (2 if is_early else 0)
            elif self._is_implied(part):
                continue
            elif len(part.levels) > FEW_LEVELS and source.kinds[part] == "word":
                cost += 0.5  # initials, say
            else:
                cost += costs.needless
        # Files are seldom repeated where nothing is compared within a subject.
        return cost + (1.5 if pooling and not self.of(CONDITION) else 0)

    def _subject_names(self) -> list[str]:
        source, own = self.source, self.of(SUBJECT)
        if not own:
            return (
                source.one_person.names if source.one_person else [ONLY_SUBJECT] * len(source.paths)
            )
        before = source.parts[source.parts.index(own[0]) - 1]
        if not own[0].gap and before.follows_from(source.keys(self._people)):
            own = [before, *own]  # as in control01
        return _joined(own)

    def _condition_notes(self) -> Iterator[str]:
        for part in self.of(CONDITION):
            if part.is_number and self.source.kinds[part] != "state":
                yield (
                    f"The names do not say what {shown(part)} are. They are taken for conditions, "
                    "since the subjects share them. Give them names in the sheet and the config; "
                    "if they are repeats of one state, give them all the same."
                )

    def _notes(self) -> Iterator[str]:
        for part in self.of(REPEAT):
            if self.pools(part):
                yield f"{shown(part)} in the names are taken for repeats."
            elif not part.aside and not self._is_implied(part):
                yield f"{shown(part)} in the names are not used."


def readings_of(source: Paths) -> list[Reading]:
    """A reading's own parts give the least that it can cost, so most need no look at the files."""
    if len(source.factors) > MOST_PARTS:
        return []
    least = [
        dict(zip(ROLES, [*costs[:3], 0], strict=True))
        for costs in (COSTS[source.kinds[part]] for part in source.factors)
    ]

    def bound(roles: Sequence[str]) -> float:
        own = sum(costs[role] for costs, role in zip(least, roles, strict=True))
        return own + NOT_ONE_PART * abs(roles.count(SUBJECT) + bool(source.one_person) - 1)

    found, best = [], IMPOSSIBLE
    for roles in sorted(product(ROLES, repeat=len(least)), key=bound):
        if bound(roles) > best + REACH:
            break
        found.append(Reading(source, dict(zip(source.factors, roles, strict=True))))
        best = min(best, found[-1].cost)
    return sorted((own for own in found if own.cost <= best + REACH), key=lambda own: own.cost)


def shown(part: Part) -> str:
    return shorten(vocabulary.in_order(filter(None, part.names)), 3)


def _joined(parts: Sequence[Part]) -> list[str]:
    names = parts[0].names if parts else []
    for earlier, part in pairwise(parts):
        is_adjacent = earlier.stop + len(part.gap) == part.start and "/" not in part.gap
        gap = part.gap if is_adjacent else "_"
        names = [gap.join(filter(None, pair)) for pair in zip(names, part.names, strict=True)]
    return [name or "none" for name in names]


def _counts(part: Part) -> bool:
    """Whether its numbers go 1, 2, 3, from 0 or 1."""
    numbers = sorted(int(level) for level in part.levels if level.isdecimal())
    return not numbers or (numbers[0] < 2 and numbers[-1] - numbers[0] < len(numbers))
