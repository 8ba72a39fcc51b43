"""Any measures of data in memory, by the workflow's own code."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eeginfo.core.notices import joined
from eeginfo.measuring.call import Value
from eeginfo.measuring.combining import measure_recordings
from eeginfo.measuring.loading import load_compute
from eeginfo.notebook.calls import calls_for
from eeginfo.notebook.epochs import segments_of


def compute(
    data: Any,
    measures: str | Sequence[str],
    sfreq: float | None = None,
    *,
    by: str = "measure",
    combine: str = "mean",
    parameters: Mapping[str, Mapping[str, object]] | None = None,
    measure_dirs: Sequence[str | Path] = (),
    seed: int = 1,
) -> pd.DataFrame:
    """The values that the workflow gives for these samples. Nothing is filtered or cleaned.

    Parameters
    ----------
    data
        An MNE Raw or Epochs object, or in microvolts a DataFrame of channels, an array of
        samples x channels, or one of epochs x samples x channels.
    measures
        Names of measures or sets, as `eeginfo measures` lists them.
    sfreq
        The sampling rate in Hz. MNE's objects have their own.
    by
        One row for each "measure", or for each measure and "channel" or "epoch".
    combine, parameters, measure_dirs, seed
        As in the config.

    Returns
    -------
    A table with `measure`, `value` and `note`, which says why a value is NaN.

    Examples
    --------
    >>> wave = np.sin(2 * np.pi * 10 * np.arange(1000) / 100)[:, None]
    >>> compute(wave, "alpha_power", sfreq=100)["value"].round(3).tolist()
    [1.0]
    """
    if by not in ROWS:
        raise ValueError(f"by is {by!r}. The choices are: {', '.join(ROWS)}.")
    names = [measures] if isinstance(measures, str) else list(measures)
    calls = calls_for(names, measure_dirs, parameters or {}, combine, seed)
    loaded = [(load_compute(Path(call.file)), call) for call in calls]
    values = measure_recordings(loaded, segments_of(data, sfreq))
    return pd.DataFrame([row for value in values for row in ROWS[by](value)])


def _result(value: Value) -> dict[str, object]:
    return {"value": value.value, "note": joined(value.notes)}


def _whole(value: Value) -> list[dict[str, object]]:
    return [{"measure": value.measure} | _result(value) | {"epochs": value.epochs}]


def _channels(value: Value) -> list[dict[str, object]]:
    """A measure of all channels together has one row, without a channel."""
    if not value.by_channel:
        return [{"measure": value.measure, "channel": None} | _result(value)]
    notes = value.channel_notes
    return [
        {"measure": value.measure, "channel": name, "value": number, "note": notes.get(name, "")}
        for name, number in value.by_channel.items()
    ]


def _epochs(value: Value) -> list[dict[str, object]]:
    """A measure that pools its epochs has one row, without an epoch."""
    if not value.by_epoch:
        return [{"measure": value.measure, "epoch": None} | _result(value)]
    note = joined(value.notes)
    return [
        {"measure": value.measure, "epoch": epoch, "value": x, "note": note if np.isnan(x) else ""}
        for epoch, x in enumerate(value.by_epoch, start=1)
    ]


ROWS = {"measure": _whole, "channel": _channels, "epoch": _epochs}
