"""Assign roles to the path tokens in every way, and rank the resulting designs by their cost.

A cost is roughly the log odds against an assignment, so costs add up. The user sees a candidate
design as a "reading" of the file names.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from eeginfo.cli.init import vocabulary
from eeginfo.cli.init.design import Design, Entry, build_design
from eeginfo.cli.init.path_tokens import CHUNK, DAY, MONTH, TIME, Token, tokenize
from eeginfo.cli.init.vocabulary import all_among, any_among
from eeginfo.core.names import natural_order
from eeginfo.errors import shorten
from eeginfo.recordings.source import ONLY_CONDITION

SUBJECT, CONDITION, GROUP, REPEAT = ROLES = "subjects", "conditions", "groups", "repeats"
ONLY_SUBJECT = "s1"
SHORT_DATE = re.compile(rf"\d\d{MONTH}{DAY}|{DAY}{MONTH}\d\d(\d\d)?|{TIME}|1\d{{9,12}}")
MAY_BE_SESSION = re.compile(r"s[ _-]?\d\d?", re.I)
MAX_FACTORS, MAX_CONDITIONS, FEW_LEVELS = 7, 6, 4
MAX_EXCESS_COST = 4.5  # over the best candidate's; beyond this, one is not worth offering
SUBJECT_COUNT_COST = 3.5  # for each token more or fewer than one that names the subject


class Costs(NamedTuple):
    """The cost of each role, for one kind of token."""

    subjects: float
    conditions: float
    groups: float
    repeats: float  # if it tells apart files of one subject and condition
    unused: float  # if it has no role and tells no files apart
    crossed: float = 1  # added if another token gives conditions too


COSTS = {
    "subject": Costs(0, 6, 6, 9, 6),  # sub-01
    "initial": Costs(0, 3, 5, 6, 4),  # s01, which could be a session
    "group": Costs(7, 4, 0, 9, 6),
    "sex": Costs(7, 7, 2, 9, 1),
    "state": Costs(8, 0, 3, 8, 6),
    "word": Costs(1.5, 1, 1, 5, 3.2),
    "occasion": Costs(5, 1, 5, 1.5, 0, crossed=2),  # ses-1
    "run": Costs(4, 1.5, 6, 0, 0, crossed=2),
    "repeat": Costs(6, 4, 7, 0, 0),
    "seizure": Costs(4.5, 5, 7, 0, 0),  # asked about, unless the names also tell the patient
    "code": Costs(0.5, 1, 3, 2, 1, crossed=2),  # gb01, t180
    "number": Costs(1, 1, 2.5, 1.5, 1, crossed=3),
    "date": Costs(4, 7, 8, 0, 0),
    "version": Costs(9, 9, 9, 9, 0),
}


def classify(token: Token) -> str:
    """Return the token's kind, a key of `COSTS`, judged by its label and values alone."""
    if token.is_optional:
        return "date"
    for kind, labels in vocabulary.LABELS_BY_KIND.items():
        if token.label and all_among([token.label], labels):
            return kind
    names = list(filter(None, dict.fromkeys(token.labelled_values)))
    states = sum(any_among([name, *CHUNK.findall(name)], vocabulary.STATES) for name in names)
    if 3 * states >= len(names):
        return "state"
    if token.is_number:
        if all(len(value) >= 6 and SHORT_DATE.fullmatch(value) for value in token.levels):
            return "date"
        return "code" if token.label else "number"
    return _classify_words(names)


def _classify_words(names: list[str]) -> str:
    is_few = len(names) <= FEW_LEVELS
    if is_few and any_among(CHUNK.findall(" ".join(names)), vocabulary.VERSIONS):
        return "version"
    if all_among(names, vocabulary.SEXES):
        return "sex"
    # s01_control beside s01_sham is one person twice.
    if all_among(names, vocabulary.KINDS_OF_PEOPLE) and not all_among(names, vocabulary.CONTROLS):
        return "group"
    if is_few and any_among(names, vocabulary.PATIENTS + vocabulary.HEALTHY):
        return "group"
    prefixes = tuple(word for word in vocabulary.SUBJECTS if len(word) > 2)
    if all(vocabulary.word_key(name).startswith(prefixes) for name in names):  # as in subjectb
        return "subject"
    return "code" if all(re.search(r"\d", name) for name in names) else "word"


class TokenizedPaths:
    """Paths with their tokens, of which the `factors` are those that vary.

    Tokens that correspond one to one are aliases, and the most telling of them is the factor.
    """

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = paths
        self.tokens = tokenize(paths)
        self.kinds = {token: classify(token) for token in self.tokens}
        self.kinds |= dict.fromkeys(filter(self._abbreviates_seizure, self.tokens), "seizure")
        self.aliases: dict[Token, list[Token]] = {}
        for token in sorted((token for token in self.tokens if token.varies), key=self._vagueness):
            factor = next(filter(token.is_one_to_one, self.aliases), token)
            self.aliases.setdefault(factor, []).append(token)
        self.factors = [token for token in self.tokens if token in self.aliases]
        self._cells: dict[tuple[Token, ...], list[int]] = {}

    def cells(self, tokens: Sequence[Token]) -> list[int]:
        """Return a number for each file, equal for files that agree in all these tokens."""
        if (key := tuple(tokens)) not in self._cells:
            numbers: dict[object, int] = {}
            rows = zip([0] * len(self.paths), *(token.values for token in tokens), strict=True)
            self._cells[key] = [numbers.setdefault(row, len(numbers)) for row in rows]
        return self._cells[key]

    def count_cells(self, tokens: Sequence[Token]) -> int:
        return max(self.cells(tokens)) + 1

    def has_redundant(self, tokens: Sequence[Token], given: Sequence[Token] = ()) -> bool:
        """Return whether one of the tokens can be dropped without merging any cells."""
        subsets = ([*given, *(kept for kept in tokens if kept is not token)] for token in tokens)
        return self.count_cells([*given, *tokens]) in map(self.count_cells, subsets)

    def position(self, factor: Token) -> int:
        return min(map(self.tokens.index, self.aliases[factor]))

    @property
    def seizures(self) -> Token | None:
        """The token, such as sz3, that counts seizures."""
        return next((t for t in self.tokens if t.varies and self.kinds[t] == "seizure"), None)

    @cached_property
    def fixed_subject(self) -> Token | None:
        """The token, such as sub-01, that names the same subject in every path."""
        fixed = (token for token in self.tokens if not token.varies and token.is_number)
        return next((token for token in fixed if self.kinds[token] in ("subject", "initial")), None)

    def _abbreviates_seizure(self, token: Token) -> bool:
        """Tell sz3, a seizure, from sz03 with schizophrenia, by a patient before it or a state."""
        if not all_among([token.label], ["sz"]):
            return False
        earlier = (t for t in self.tokens[: self.tokens.index(token)] if t.is_number or t.varies)
        follows_patient = any(self.kinds[t] in ("subject", "initial") for t in earlier)
        return follows_patient or vocabulary.name_seizure_states(self.paths)

    def _vagueness(self, token: Token) -> tuple[float, int]:
        costs = COSTS[self.kinds[token]]
        return min(costs.subjects, costs.conditions, costs.groups), -len(token.levels[0])


@dataclass(frozen=True)
class Candidate:
    """One assignment of a role to each factor of the paths."""

    files: TokenizedPaths
    roles: Mapping[Token, str]

    def tokens(self, *roles: str) -> list[Token]:
        return [token for token, role in self.roles.items() if role in roles]

    @cached_property
    def cost(self) -> float:
        costs = [self._subject_costs(), self._condition_costs(), self._group_costs()]
        return sum(map(sum, costs)) + sum(self._repeat_costs())

    @cached_property
    def design(self) -> Design:
        conditions = _join(self.tokens(CONDITION)) or [ONLY_CONDITION] * len(self.files.paths)
        groups = _join(self.tokens(GROUP)) or [""] * len(conditions)
        entries = map(Entry, self.files.paths, self._subject_names(), conditions, groups)
        design = build_design(list(entries), [*self._subject_notes(), *self.repeat_notes()])
        return replace(design, condition_notes=list(self._condition_notes()))

    @property
    def pooled_versions(self) -> list[Token]:
        versions = (token for token in self.roles if self.files.kinds[token] == "version")
        return list(filter(self.pools, versions))

    @property
    def names_people(self) -> bool:
        """Whether a word such as sub, s or patient says that the subjects' names are people's."""
        if not (tokens := self.tokens(SUBJECT)):
            return bool(self.files.fixed_subject)
        if len(tokens) > 1:
            return False
        token, kinds = tokens[0], self.files.kinds
        if MAY_BE_SESSION.fullmatch(token.labelled_values[0]):  # as in anna/s1
            groups = (group for group in self.tokens(GROUP) if kinds[group] == "word")
            return not any(self.precedes(group, SUBJECT) for group in groups)
        before = self.files.tokens[self.files.tokens.index(token) - 1]
        is_member = kinds[before] == "group" and not token.separator  # as in control01
        return is_member or kinds[token] in ("subject", "initial")

    def pools(self, token: Token) -> bool:
        """Return whether only this token tells apart some files of one subject and condition."""
        rest = [factor for factor in self.tokens(SUBJECT, GROUP, CONDITION) if factor is not token]
        return self.files.count_cells([*rest, token]) > self.files.count_cells(rest)

    def _is_implied(self, token: Token) -> bool:
        cells = (self.files.cells(self.tokens(role)) for role in (GROUP, CONDITION))
        return any(map(token.is_determined_by, cells))

    def precedes(self, token: Token, role: str) -> bool:
        position = self.files.position(token)
        return any(position < self.files.position(factor) for factor in self.tokens(role))

    def _subject_costs(self) -> Iterator[float]:
        tokens = self.tokens(SUBJECT)
        yield from (COSTS[self.files.kinds[token]].subjects for token in tokens)
        yield SUBJECT_COUNT_COST * abs(len(tokens) + bool(self.files.fixed_subject) - 1)

    def _condition_costs(self) -> Iterator[float]:
        if not (tokens := self.tokens(CONDITION)):
            return
        files, person = self.files, self.tokens(SUBJECT, GROUP)
        if files.has_redundant(tokens, given=person):
            yield math.inf
        kinds = [files.kinds[token] for token in tokens]
        yield from (COSTS[kind].conditions for kind in kinds)
        yield from sorted(COSTS[kind].crossed for kind in kinds)[1:]
        people = files.count_cells(person)
        filled_share = files.count_cells(person + tokens) / (people * files.count_cells(tokens))
        yield 10 * max(0, 0.9 - filled_share)  # nearly everyone should have every condition
        subject_kinds = {files.kinds[token] for token in self.tokens(SUBJECT)}
        for token, kind in zip(tokens, kinds, strict=True):
            if kind == "state":
                continue
            is_early = self.precedes(token, SUBJECT)
            is_clear = "subject" in subject_kinds or ("initial" in subject_kinds and not is_early)
            yield from _costs_that_apply(
                (0.7, is_early),
                (1.5, kind == "word" and is_early and self._looks_like_unequal_groups(token)),
                (3, len(token.levels) > MAX_CONDITIONS),
                (2.5, 1 < people < len(token.levels) and not is_clear),  # may be the subjects
                (1.5, people == 1 and kind in ("code", "number")),
            )

    def _looks_like_unequal_groups(self, token: Token) -> bool:
        """Return whether a level lacks just the last few subjects, as a smaller group would."""
        subjects = _join(self.tokens(SUBJECT))
        members = defaultdict(set)
        for level, subject in zip(token.values, subjects, strict=True):
            members[level].add(subject)
        smallest = min(members.values(), key=len)
        everyone = sorted(set(subjects), key=natural_order)
        return len(smallest) < len(everyone) - 1 and smallest == set(everyone[: len(smallest)])

    def _group_costs(self) -> Iterator[float]:
        if not (tokens := self.tokens(GROUP)):
            return
        files, subjects = self.files, self.tokens(SUBJECT)
        if not subjects or files.has_redundant(tokens):
            yield math.inf
        members = set(zip(files.cells(tokens), files.cells(subjects), strict=True))
        sizes = Counter(group for group, _ in members).values()
        yield 2.5 * (len(tokens) - 1)
        for token in tokens:
            kind = files.kinds[token]
            yield COSTS[kind].groups
            reuses_names = files.count_cells([*subjects, token]) > files.count_cells(subjects)
            if reuses_names and self.precedes(token, SUBJECT):
                yield 0.5
            elif reuses_names:
                yield 1.5 if kind == "group" else 4.5
            if kind != "group":
                are_small = min(sizes) < 2 or len(sizes) > max(sizes)
                yield from _costs_that_apply((3, len(sizes) > FEW_LEVELS), (2.5, are_small))

    def _repeat_costs(self) -> Iterator[float]:
        for token in self.tokens(REPEAT):
            kind = self.files.kinds[token]
            if self.pools(token):
                # A repeat's number comes after what is repeated.
                is_early = self.precedes(token, SUBJECT) or (
                    kind in ("code", "number") and self.precedes(token, CONDITION)
                )
                yield COSTS[kind].repeats + (2 if is_early else 0)
            elif not self._is_implied(token):
                yield COSTS[kind].unused
        if not self.tokens(CONDITION) and any(map(self.pools, self.tokens(REPEAT))):
            yield 1.5  # files are seldom repeated where nothing is compared within a subject

    def _subject_names(self) -> list[str]:
        files, tokens = self.files, self.tokens(SUBJECT)
        if not tokens:
            fixed = files.fixed_subject
            return fixed.labelled_values if fixed else [ONLY_SUBJECT] * len(files.paths)
        prefix = files.tokens[files.tokens.index(tokens[0]) - 1]
        people = files.cells(self.tokens(SUBJECT, GROUP))
        if not tokens[0].separator and prefix.is_determined_by(people):
            tokens = [prefix, *tokens]  # as in control01
        return _join(tokens)

    def _subject_notes(self) -> Iterator[str]:
        if not self.names_people:
            names = list(dict.fromkeys(self._subject_names()))
            assumed = f"each of {shorten(names, 3)} is" if names[1:] else "all files are of"
            yield (
                f"The names do not say who is a person, so it is assumed that {assumed} one person."
                " Segments or visits of the same person need one `subject` in the sheet."
                + (" If all are of one person, say so with --subject NAME." if names[1:] else "")
            )

    def _condition_notes(self) -> Iterator[str]:
        for token in self.tokens(CONDITION):
            if token.is_number and self.files.kinds[token] != "state":
                yield (
                    f"The names do not say what {list_levels(token)} are. They are taken for "
                    "conditions, since the subjects share them. Give them names in the sheet and "
                    "the config; if they are repeats of one state, give them all the same."
                )

    def repeat_notes(self) -> Iterator[str]:
        for token in self.tokens(REPEAT):
            if self.pools(token):
                yield f"{list_levels(token)} in the names are taken for repeats."
            elif not token.is_optional and not self._is_implied(token):
                yield f"{list_levels(token)} in the names are not used."


def rank_candidates(files: TokenizedPaths) -> list[Candidate]:
    """Return the plausible candidates, cheapest first. A lower bound spares scoring most others."""
    if len(files.factors) > MAX_FACTORS:
        return []
    role_costs = [
        {SUBJECT: costs.subjects, CONDITION: costs.conditions, GROUP: costs.groups, REPEAT: 0}
        for costs in (COSTS[files.kinds[token]] for token in files.factors)
    ]

    def lower_bound(roles: Sequence[str]) -> float:
        cost = sum(costs[role] for costs, role in zip(role_costs, roles, strict=True))
        return cost + SUBJECT_COUNT_COST * abs(roles.count(SUBJECT) + bool(files.fixed_subject) - 1)

    candidates = []
    limit = math.inf
    for roles in sorted(product(ROLES, repeat=len(files.factors)), key=lower_bound):
        if lower_bound(roles) > limit:
            break
        candidates.append(Candidate(files, dict(zip(files.factors, roles, strict=True))))
        limit = min(limit, candidates[-1].cost + MAX_EXCESS_COST)
    candidates.sort(key=lambda candidate: candidate.cost)
    return [candidate for candidate in candidates if candidate.cost <= limit]


def one_person_design(paths: Sequence[Path], name: str) -> Design:
    """Return the design of one person's files: words in them are conditions, numbers repeats."""
    files = TokenizedPaths(paths)
    roles = dict.fromkeys(files.factors, REPEAT)
    for token in files.factors:
        kind = files.kinds[token]
        is_few = len(token.levels) <= MAX_CONDITIONS and len(token.levels) < len(paths)
        if kind in ("state", "version") or (kind in ("word", "group") and is_few):
            roles[token] = CONDITION
    candidate = Candidate(files, roles)
    entries = [replace(entry, subject=name) for entry in candidate.design.entries]
    return build_design(entries, list(candidate.repeat_notes()))


def list_levels(token: Token) -> str:
    return shorten(vocabulary.in_order(filter(None, token.labelled_values)), 3)


def _costs_that_apply(*penalties: tuple[float, bool]) -> Iterable[float]:
    return (cost for cost, applies in penalties if applies)


def _join(tokens: Sequence[Token]) -> list[str]:
    """Join the tokens' values into a name for each file. Neighbours keep their separator."""
    names = tokens[0].labelled_values if tokens else []
    for previous, token in pairwise(tokens):
        is_adjacent = previous.stop + len(token.separator) == token.start
        separator = token.separator if is_adjacent and "/" not in token.separator else "_"
        pairs = zip(names, token.labelled_values, strict=True)
        names = [separator.join(filter(None, pair)) for pair in pairs]
    return [name or "none" for name in names]
