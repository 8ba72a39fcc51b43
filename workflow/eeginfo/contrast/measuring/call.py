"""A call of one measure, and what comes of it."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Call:
    """`code` is the digest of the file and its imports. `takes_order`: it has a VAR order."""

    name: str
    file: str
    code: str
    arguments: dict[str, object]
    needs_full_rank: bool = False
    takes_order: bool = False


@dataclass(frozen=True)
class Value:
    """Where `value` is NaN, the first note is the reason. `order` is a VAR order that was fixed."""

    subject: str
    condition: str
    variant: str
    measure: str
    notes: list[str]
    value: float = math.nan
    exact: bool | None = None
    standard_error: float | None = math.nan
    order: int = 0
