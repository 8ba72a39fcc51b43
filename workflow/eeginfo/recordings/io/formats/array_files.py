"""NumPy arrays. Nothing is ever unpickled."""

from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.errors import InputError, Problem
from eeginfo.recordings.io.formats.columns import Columns, samples_first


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
