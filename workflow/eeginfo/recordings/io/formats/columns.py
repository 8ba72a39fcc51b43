"""A matrix of samples x columns, as text, MATLAB and XDF files give it; and the .npy reader."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.arrays import Floats
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.recording import Annotation

UNIT_SUFFIX = re.compile(r"\s*[(\[]\s*([µμumn]?V)\s*[)\]]$", re.I)


@dataclass
class Columns:
    """A matrix of samples x columns with its file's metadata. Dictionaries are by column index.

    - `words` holds the text columns, where `data` is NaN.
    - `channel_types`, `units`, `header_rate` and `channel_count` are as the file states them.
    - `rate_doubt` explains why there is no `header_rate`.
    - `sensors_at_end` is the number of final numeric columns that the header calls motion sensors.
    - `times` are timestamps that are stored outside the matrix.
    - `trials`, `trial_times`, `averaged` and `annotations` are as in a Recording.
    """

    data: Floats
    names: list[str] | None = None
    header_rate: float | None = None
    channel_count: int | None = None
    sensors_at_end: int = 0
    words: dict[int, list[str]] = field(default_factory=dict)
    notes: list[Notice] = field(default_factory=list)
    channel_types: dict[int, str] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    times: Floats | None = None
    trials: list[range] = field(default_factory=list)
    trial_times: list[float] = field(default_factory=list)
    averaged: list[int] = field(default_factory=list)
    annotations: list[Annotation] = field(default_factory=list)
    rate_doubt: str = "the file states none"


def samples_first(data: Floats, names: Sequence[str] | None) -> Floats:
    """Orient a matrix as samples x channels, by the number of names or else by its shape."""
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


def read_npy(path: Path) -> Columns:
    """Open a NumPy array as a memory map. Nothing is ever unpickled."""
    try:
        data = np.load(path, mmap_mode="r", allow_pickle=False)
    except ValueError as error:
        if "mmap length" in str(error):
            cause = "its header claims more values than the file holds."
            raise InputError(Problem("data_cut_short", cause, "Save or copy it again.")) from error
        cause = "it holds no plain array, and pickles are never loaded."
        raise InputError(Problem("no_plain_array", cause, "Save a numeric array.")) from error
    return Columns(samples_first(as_matrix(data, "the array"), None))


def as_matrix(data: Any, what: str) -> Any:
    """Return a real array as two-dimensional, or raise. `what` names it in the message."""
    if data.dtype.kind not in "iuf":
        raise InputError(
            Problem("not_real_numbers", f"{what} holds {data.dtype} values.", "Save real numbers.")
        )
    data = data.squeeze()
    if data.ndim == 1:
        return data[:, None]
    if data.ndim != 2:
        raise InputError(
            Problem(
                "not_a_matrix",
                f"{what} has the shape {data.shape}.",
                "Save one continuous stretch as samples x channels.",
            )
        )
    return data
