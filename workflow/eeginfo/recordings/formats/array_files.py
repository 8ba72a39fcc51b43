"""NumPy and MATLAB arrays. Nothing is ever unpickled."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from eeginfo.errors import InputError, shorten, suggestion
from eeginfo.recordings.formats.columns import Columns, samples_first
from eeginfo.recordings.limits import VALUES, check_limit

RATE_NAME = re.compile(r"fs|sr|srate|sfreq|fsample|sampl(e|ing)_?(rate|freq(uency)?)", re.I)
LABEL_NAME = re.compile(r"(ch(an(nel)?)?_?)?(labels?|names?)|channels|electrodes", re.I)
# Smaller matrices are taken for positions, events and the like.
MIN_SAMPLES = 50
TOO_LARGE = "Convert the file to EDF, FIF or .npy, which are read in part."


def read_npy(path: Path) -> Columns:
    try:
        data = np.load(path, mmap_mode="r", allow_pickle=False)
    except ValueError as error:
        if "mmap length" in str(error):
            cause = "its header claims more values than the file holds. Save or copy it again."
        else:
            cause = "it holds no plain array, and pickles are never loaded. Save a numeric array."
        raise InputError(cause) from error
    return Columns(samples_first(_as_matrix(data, "the array"), None))


def read_mat(path: Path, variable: str | None) -> Columns:
    import pymatreader  # slow to import

    check_limit(_claimed_values(path), VALUES, "values", TOO_LARGE)
    content = dict(_flatten(pymatreader.read_mat(path)))
    arrays = {name: value for name, value in content.items() if _is_signal(value)}
    if variable and variable not in arrays:
        raise InputError(f"it has no matrix '{variable}'. {suggestion(variable, arrays)}")
    if not variable and len(arrays) != 1:
        raise InputError(
            f"it holds several matrices ({shorten(list(arrays))}). Name one in the sheet's "
            "`variable` column."
            if arrays
            else "it holds no numeric matrix of samples and channels."
        )
    name = variable or next(iter(arrays))
    data = _as_matrix(arrays[name], f"'{name}'")

    def named(pattern: re.Pattern[str]) -> list[Any]:
        return [
            value for key, value in content.items() if pattern.fullmatch(key.rpartition(".")[2])
        ]

    names = next(filter(None, map(_as_names, named(LABEL_NAME))), None)
    rates = {float(np.ravel(value)[0]) for value in named(RATE_NAME) if _is_rate(value)}
    return Columns(samples_first(data, names), names, rates.pop() if len(rates) == 1 else None)


def _claimed_values(path: Path) -> int:
    import h5py
    from scipy.io import whosmat

    if not h5py.is_hdf5(path):
        return sum(math.prod(shape) for _, shape, _ in whosmat(path))
    sizes = []
    with h5py.File(path, "r") as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "size", 0) or 0))
    return sum(sizes)


def _flatten(value: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """The fields of structs, under dotted names. A cell with one member is that member."""
    if isinstance(value, dict):
        for key, member in value.items():
            if not key.startswith("__"):
                yield from _flatten(member, f"{name}.{key}" if name else key)
    elif isinstance(value, list) and len(value) == 1:
        yield from _flatten(value[0], name)
    else:
        yield name, value


def _is_signal(value: Any) -> bool:
    is_numeric = isinstance(value, np.ndarray) and value.dtype.kind in "iufc"
    return (
        is_numeric and value.ndim > 1 and min(value.shape) > 1 and max(value.shape) >= MIN_SAMPLES
    )


def _is_rate(value: Any) -> bool:
    array = np.asarray(value) if not isinstance(value, list) else np.array([])
    return array.size == 1 and array.dtype.kind in "iuf" and 0 < array.item() < math.inf


def _as_names(value: Any) -> list[str] | None:
    if isinstance(value, list | np.ndarray) and np.ndim(np.asarray(value, dtype=object)) == 1:
        return [name.strip() for name in value] if all(isinstance(n, str) for n in value) else None
    return None


def _as_matrix(data: Any, what: str) -> Any:
    if data.dtype.kind not in "iuf":
        raise InputError(f"{what} holds {data.dtype} values. Save real numbers.")
    data = data.squeeze()
    if data.ndim != 2:
        raise InputError(
            f"{what} has the shape {data.shape}. Save one continuous stretch as samples x channels."
        )
    return data
