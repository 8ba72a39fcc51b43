"""Convert the user's data to arrays of samples x channels, or raise `NotComputable`."""

import sys
import warnings
from typing import Any

import numpy as np

from eeginfo.api.epoch_axes import check_epoch_axes, is_too_wide
from eeginfo.arrays import Floats, refuse_masked
from eeginfo.errors import InputError, MeasureWarning, NotComputable, shorten
from eeginfo.recordings.io.channel_types import correct_channel_types
from eeginfo.recordings.montage.names import sensor_channels

# Keyed by the channels' names and types. Finding the sensors takes longer than most measures.
_sensor_cache: dict[object, tuple[list[int], float]] = {}


def as_samples(data: Any) -> Floats:
    """Return an array, a DataFrame or an MNE Raw as samples x channels."""
    if is_instance(data, "mne.io", "BaseRaw"):
        return read_brain_channels(data)[0]
    if hasattr(data, "ch_names"):
        raise NotComputable(
            f"expected one stretch of samples x channels, got MNE's {type(data).__name__}; for "
            "epochs, use `eeginfo.compute`, or pass each of `get_data('eeg')` transposed"
        )
    if is_instance(data, "pandas", "DataFrame"):
        _check_columns(data)
    refuse_masked(data)
    x = _as_array(data)
    if np.iscomplexobj(x):
        return x  # the caller refuses complex numbers
    if x.ndim != 2:
        raise NotComputable(f"expected samples x channels, got shape {x.shape}")
    _check_orientation(*x.shape)
    return x


def as_epoch_array(data: Any, channels_first: bool = False) -> Floats:
    """Return an array or a list of epochs as epochs x samples x channels."""
    if isinstance(data, list | tuple):
        for epoch in data:
            if is_instance(epoch, "pandas", "DataFrame"):
                _check_columns(epoch)
    x = _as_array(data)
    if channels_first:
        x = x.swapaxes(1, 2)
    check_epoch_axes(x, channels_first)
    return x


def is_mne(data: object) -> bool:
    return hasattr(data, "ch_names") and hasattr(data, "times")


def is_instance(data: object, module: str, name: str) -> bool:
    """Test `isinstance` without importing the module, which is loaded if an instance exists."""
    return module in sys.modules and isinstance(data, getattr(sys.modules[module], name))


def _as_array(data: Any) -> Any:
    try:
        array = np.asarray(data)
        return array if array.dtype.kind == "c" else array.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise NotComputable(f"expected numbers as samples x channels ({error})") from error


def _check_orientation(rows: int, columns: int) -> None:
    if columns <= rows:
        return
    advice = f"got {rows} samples x {columns} channels; if that is channels x samples, pass x.T"
    if is_too_wide(rows, columns):
        raise NotComputable(f"needs more samples than channels, {advice}")
    warnings.warn(advice, MeasureWarning, stacklevel=4)


def _check_columns(table: Any) -> None:
    """Refuse a DataFrame with a column of times, counters, text or another sensor."""
    if len(table.columns) > len(table):
        return  # the columns are times, which `_check_orientation` reports
    from eeginfo.recordings.io.formats.column_roles import non_brain_columns  # imports SciPy

    numeric = [dtype.kind in "iufc" for dtype in table.dtypes]
    others = [str(name) for name in table.columns[np.logical_not(numeric)]]
    if not others:
        others = non_brain_columns(_as_array(table).real, list(map(str, table.columns)))
    if others:
        raise NotComputable(
            f"these columns are no channels: {shorten(others, 8)}; drop them, or pass "
            "`to_numpy()` to use every column"
        )


def read_brain_channels(raw: Any) -> tuple[Floats, list[str]]:
    """Return the samples x channels and the names of a Raw's good brain channels."""
    from eeginfo.recordings.io.annotations import bad_annotations, find_boundaries
    from eeginfo.recordings.io.formats.mne_objects import from_raw  # SciPy is slow to import

    recording = from_raw(raw)
    if bad_annotations(recording) or find_boundaries(recording):
        raise NotComputable(
            "the recording has BAD annotations or joins; crop it to one unbroken stretch of samples"
        )
    picks, _ = good_sensors(raw.info)
    return recording.read(picks, 0, recording.length), [recording.labels[i] for i in picks]


def good_sensors(info: Any) -> tuple[list[int], float]:
    """Return the good brain channels' indices, and the factor from MNE's unit (V to µV for EEG)."""
    if not all(projector["active"] for projector in info["projs"]):
        cause = "it has a projector or an average reference that was not applied; call `apply_proj`"
        warnings.warn(cause, MeasureWarning, stacklevel=4)
    types = tuple((ch["kind"], ch["coil_type"], ch["unit"]) for ch in info["chs"])
    key = tuple(info.ch_names), types
    if key not in _sensor_cache:
        _sensor_cache[key] = _find_sensors(info)
    indices, scale = _sensor_cache[key]
    good = [index for index in indices if info.ch_names[index] not in info["bads"]]
    if not good:
        raise NotComputable("every channel is marked bad")
    return good, scale


def _find_sensors(info: Any) -> tuple[list[int], float]:
    from eeginfo.recordings.io.formats.mne_objects import unit_scales  # SciPy is slow to import

    channel_types, _ = correct_channel_types(info.ch_names, info.get_channel_types())
    try:
        sensors = set(sensor_channels(info.ch_names, channel_types, None))
    except InputError as error:
        raise NotComputable(
            "expected samples of one type of brain channel; choose them with `pick`"
        ) from error
    indices = [index for index, name in enumerate(info.ch_names) if name in sensors]
    return indices, float(unit_scales(info)[indices[0]])
