"""Read NumPy's .npz files, whose arrays stand for the variables of a MATLAB file."""

import math
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np

from eeginfo.core.limits import VALUES_IN_MEMORY, check_limit
from eeginfo.core.notices import Notice
from eeginfo.errors import InputError, Problem, shorten
from eeginfo.recordings.io.formats.columns import Columns
from eeginfo.recordings.io.formats.matlab import TOO_LARGE, signal_columns

SAVE_PLAIN = "Save numbers or text, as with `.astype(float)` or `.astype(str)`"


def read_npz(path: Path, variable: str | None) -> Columns:
    """Read the signal in an .npz file. `variable` picks one. Nothing is ever unpickled."""
    with ZipFile(path) as archive, np.load(path, allow_pickle=False) as arrays:
        headers = {name: _header(archive, name) for name in arrays.files}
        values = sum(math.prod(shape) for shape, _ in headers.values())
        check_limit(values, VALUES_IN_MEMORY, "values", TOO_LARGE)
        pickled = [name for name, (_, dtype) in headers.items() if dtype.hasobject]
        content = {name: _as_variable(arrays[name]) for name in headers if name not in pickled}
    if not pickled:
        return signal_columns(content, variable)
    cause = f"array {shorten(pickled)} holds Python objects, and pickles are never loaded"
    try:
        columns = signal_columns(content, variable)
    except InputError as error:
        unloaded = Problem("no_plain_array", f"{cause}.", f"{SAVE_PLAIN}.")
        raise InputError([unloaded, *error.details]) from error
    columns.notes.append(Notice("arrays_left_out", cause, SAVE_PLAIN))
    return columns


def _header(archive: ZipFile, name: str) -> tuple[tuple[int, ...], np.dtype[Any]]:
    """Return an array's shape and type without loading it."""
    with archive.open(f"{name}.npy") as file:
        if np.lib.format.read_magic(file) == (1, 0):
            shape, _, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, _, dtype = np.lib.format.read_array_header_2_0(file)
    return shape, dtype


def _as_variable(array: Any) -> Any:
    """Convert an array as pymatreader does: squeezed, with plain scalars and lists of texts."""
    array = array.squeeze()
    if array.dtype.kind in "SU":
        return array.astype(str).tolist()
    return array if array.ndim else array.item()
