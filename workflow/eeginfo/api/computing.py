"""Any measures of data in memory, by the workflow's own code."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from eeginfo.api.calls import loaded_measures
from eeginfo.api.segments import as_segments, as_trials, has_trial_timing, with_rank
from eeginfo.api.tables import quick_table
from eeginfo.core.notices import joined
from eeginfo.core.threads import in_threads, threads
from eeginfo.errors import caught_warnings
from eeginfo.measuring.call import AVERAGE, Call, Value
from eeginfo.measuring.combining import Panel
from eeginfo.measuring.loading import Compute


def compute(
    data: Any,
    measures: str | Sequence[str],
    sfreq: float | None = None,
    *,
    by: Literal["measure", "channel", "epoch"] = "measure",
    combine: Literal["mean", "median", "pooled"] = "mean",
    parameters: Mapping[str, Mapping[str, object]] | None = None,
    measure_dirs: Sequence[str | Path] = (),
    seed: int = 1,
    trials: Mapping[str, object] | None = None,
    n_jobs: int = 1,
) -> pd.DataFrame:
    """The values that the workflow gives for these samples. Nothing is filtered or cleaned.

    Parameters
    ----------
    data
        An MNE Raw, Epochs or Evoked, or in microvolts a DataFrame of channels, an array of
        samples x channels, or one of epochs x samples x channels.
    measures
        Names of measures or sets, as `eeginfo measures` lists them.
    sfreq
        The sampling rate in Hz. MNE's objects have their own.
    by
        One row for each "measure", or for each measure and "channel" or "epoch".
    combine, parameters, measure_dirs, seed
        As in the config.
    trials
        For Epochs and Evoked: `span`, `baseline`, `response` and `subtract_baseline`, as in the
        config. Without it, measures of the average take the default spans, and the others take
        whole epochs.
    n_jobs
        The number of threads, or -1 for one on each core. It changes no value.

    Returns
    -------
    pandas.DataFrame
        With `measure`, `value` and `note`, which says why a value is NaN.

    Examples
    --------
    >>> wave = np.sin(2 * np.pi * 10 * np.arange(1000) / 100)[:, None]
    >>> compute(wave, "alpha_power", sfreq=100)["value"].round(3).tolist()
    [1.0]
    """
    if by not in ROWS:
        raise ValueError(f"by is {by!r}. The choices are: {', '.join(ROWS)}.")
    names = [measures] if isinstance(measures, str) else list(measures)
    loaded = loaded_measures(names, measure_dirs, parameters or {}, combine, seed)
    (values,) = compute_values(data, sfreq, loaded, trials, n_jobs, each_epoch=False)
    return quick_table([row for value in values for row in ROWS[by](value)])


def compute_values(
    data: Any,
    sfreq: float | None,
    loaded: Sequence[tuple[Compute, Call]],
    trials: Mapping[str, object] | None,
    n_jobs: int,
    each_epoch: bool,
) -> list[list[Value]]:
    """The measures' values for all epochs together, or for each."""
    epochs = as_segments(data, sfreq)
    all_timed = trials is not None or has_trial_timing(data)
    is_timed = [all_timed or call.combine == AVERAGE for _, call in loaded]
    with caught_warnings(), threads(_thread_count(n_jobs)):
        if any(call.needs_full_rank or not call.is_built_in for _, call in loaded):
            epochs = list(in_threads(with_rank, epochs))
        views = {own: as_trials(epochs, data, trials) if own else epochs for own in set(is_timed)}

        def values_of(rows: slice) -> list[Value]:
            found: dict[str, Value] = {}
            for kind, segments in views.items():
                panel = Panel(
                    own for own, timed in zip(loaded, is_timed, strict=True) if timed == kind
                )
                panel.add_all(segments[rows])
                found |= {value.measure: value for value in panel.results()}
            return [found[call.name] for _, call in loaded]

        if not each_epoch:
            return [values_of(slice(None))]
        return list(in_threads(values_of, (slice(n, n + 1) for n in range(len(epochs)))))


def _thread_count(n_jobs: int | None) -> int:
    if n_jobs == -1:
        return os.cpu_count() or 1
    if n_jobs is not None and not (isinstance(n_jobs, int | np.integer) and n_jobs > 0):
        raise ValueError(
            f"n_jobs is {n_jobs!r}. It must be a whole number from 1 up, or -1 for all cores."
        )
    return int(n_jobs or 1)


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
