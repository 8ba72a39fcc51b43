"""A matrix of samples x columns, with all that its file says about it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.recording import Mark

UNIT_SUFFIX = re.compile(r"\s*[(\[]\s*([µμumn]?V)\s*[)\]]$", re.I)


@dataclass
class Columns:
    """`words` holds the columns that are text, by number; `data` has NaN there.

    `kinds` and `units` are those that the file states, by number. `times` lie
    beside the matrix. `rate_doubt` says why there is no `header_rate`. `sensors_at_end` counts
    the last columns of numbers, where the header says that they are no EEG.
    """

    data: Floats
    names: list[str] | None = None
    header_rate: float | None = None
    channel_count: int | None = None
    sensors_at_end: int = 0
    words: dict[int, list[str]] = field(default_factory=dict)
    notes: list[Notice] = field(default_factory=list)
    kinds: dict[int, str] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    times: Floats | None = None
    trials: list[range] = field(default_factory=list)
    trial_times: list[float] = field(default_factory=list)
    averaged: list[int] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    rate_doubt: str = "the file states none"


def samples_first(data: Floats, names: Sequence[str] | None) -> Floats:
    """Time runs along the axis that the names do not count, or else along the far longer one."""
    rows, columns = data.shape
    if names and rows != columns and len(names) in data.shape:
        return data if len(names) == columns else data.T
    if names and len(names) not in data.shape:
        raise InputError(
            Problem(
                "name_count_differs",
                f"it has {len(names)} channel names for a {rows} x {columns} array.",
            )
        )
    if max(rows, columns) < 2 * min(rows, columns):
        raise InputError(
            Problem(
                "near_square",
                f"the {rows} x {columns} array is too near square to tell samples from channels.",
                "Save a longer record, or add channel names.",
            )
        )
    return data if rows > columns else data.T
