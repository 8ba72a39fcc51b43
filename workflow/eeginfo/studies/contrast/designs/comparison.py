"""The comparisons that a design holds."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import Protocol

from eeginfo.core.names import capitalised, spoken

PAIRED, GROUPS, INTERACTION = "paired", "groups", "interaction"
EVERYONE = "all"
KEY = ["kind", "first", "second", "within"]


@dataclass(frozen=True)
class Comparison:
    """`groups` is empty where everyone takes part."""

    conditions: tuple[str, ...]
    groups: tuple[str, ...] = ()

    @property
    def kind(self) -> str:
        if len(self.groups) < 2:
            return PAIRED
        return GROUPS if len(self.conditions) == 1 else INTERACTION

    @property
    def names(self) -> tuple[str, str, str, str]:
        """The cells of its rows under KEY."""
        if self.kind == PAIRED:
            first, second = self.conditions
            return PAIRED, first, second, self.groups[0] if self.groups else EVERYONE
        first, second = self.groups
        return self.kind, first, second, " - ".join(self.conditions)

    @property
    def key(self) -> dict[str, str]:
        return dict(zip(KEY, self.names, strict=True))

    @property
    def between_groups(self) -> bool:
        return self.kind != PAIRED

    @property
    def title(self) -> str:
        conditions = " minus ".join(map(spoken, self.conditions))
        groups = " minus ".join(map(spoken, self.groups))
        if self.kind == PAIRED:
            return f"{conditions}, within {groups}" if groups else conditions
        if self.kind == INTERACTION:
            return f"{groups}, in the difference {conditions}"
        return groups if conditions == EVERYONE else f"{groups}, in {conditions}"

    @property
    def heading(self) -> str:
        return capitalised(self.title)

    @property
    def question(self) -> str:
        return self.title.replace(" minus ", " versus ", 1)

    @property
    def side_names(self) -> tuple[str, str]:
        return spoken(self.key["first"]), spoken(self.key["second"])


class Factors(Protocol):
    """Those of a study's layout, or of the design that `init` found."""

    @property
    def conditions(self) -> list[str]: ...

    @property
    def groups(self) -> list[str]: ...


def comparisons_of(layout: Factors) -> list[Comparison]:
    """The main one is first: two conditions in everyone or, with one condition, two groups."""
    condition_pairs = list(combinations(layout.conditions, 2))
    group_pairs = list(combinations(layout.groups, 2))
    people: list[tuple[str, ...]] = [(), *((group,) for group in layout.groups)]
    return [
        *(Comparison(pair, among) for among in people for pair in condition_pairs),
        *(Comparison((name,), pair) for name in layout.conditions for pair in group_pairs),
        *(Comparison(both, pair) for both in condition_pairs for pair in group_pairs),
    ]


def least_p(kind: str, first: int, second: int) -> float:
    """That of two in all the ways to turn the signs, or to deal the groups."""
    return 2 / (2**first if kind == PAIRED else math.comb(first + second, first))
