"""A call of one measure, and what comes of it."""

import math
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Call:
    """`code` is the digest of the file and its imports. `takes_order`: it has a VAR order.

    `combine` is mean or median, or how the measure takes pooled epochs: as samples or as epochs.
    """

    name: str
    file: str
    code: str
    arguments: dict[str, object]
    needs_full_rank: bool = False
    takes_order: bool = False
    combine: str = "mean"


@dataclass(frozen=True)
class Value:
    """Where `value` is NaN, the first note is the reason. `order` is a VAR order that was fixed.

    `epochs` went into the value. `by_epoch` has each one's own, unless they were pooled.
    """

    subject: str
    condition: str
    variant: str
    measure: str
    notes: list[str]
    value: float = math.nan
    exact: bool | None = None
    standard_error: float | None = math.nan
    order: int = 0
    epochs: int = 0
    by_epoch: list[float] = field(default_factory=list)


@dataclass(frozen=True)
class Moment:
    """A value in one sliding window, which starts at `start` seconds."""

    subject: str
    path: str
    variant: str
    measure: str
    start: float
    value: float
    note: str
