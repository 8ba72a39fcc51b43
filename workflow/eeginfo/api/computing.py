"""Compute measures of data in memory, with the code that the workflow uses."""

import os
import warnings
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from eeginfo.api.segments import (
    as_segments,
    as_trials,
    has_trial_timing,
    losses_since_prepare,
    with_rank,
)
from eeginfo.api.settings import load_measures
from eeginfo.core.notices import join_notes
from eeginfo.core.plain import as_plain
from eeginfo.core.threads import in_threads, threads
from eeginfo.errors import MeasureWarning, caught_warnings
from eeginfo.measuring.call import AVERAGE, Call, Value
from eeginfo.measuring.combining import Panel
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.segment import Segment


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
    """Compute measures of the data as they are, without filtering or cleaning.

    The values equal those that the workflow gives for the same samples.

    Parameters
    ----------
    data
        An MNE Raw, Epochs or Evoked; a DataFrame with a column for each channel; or an array of
        samples x channels or epochs x samples x channels. DataFrames and arrays are in microvolts.
        MNE's `get_data()` has channels before samples, so pass the object itself.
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
        config. Without it, measures of the evoked response use the default spans, and the others
        use whole epochs.
    n_jobs
        The number of threads, or -1 for one on each core. It changes no value.

    Returns
    -------
    pandas.DataFrame
        Its columns include `measure`, `value` and `note`. The note says why a value is NaN.

    Examples
    --------
    >>> wave = np.sin(2 * np.pi * 10 * np.arange(1000) / 100)[:, None]
    >>> compute(wave, "alpha_power", sfreq=100)["value"].round(3).tolist()
    [1.0]
    """
    if not isinstance(by, str) or by not in ROW_BUILDERS:
        raise ValueError(f"by is {by!r}. The choices are: {', '.join(ROW_BUILDERS)}.")
    loaded = load_measures(measures, measure_dirs, parameters, combine, seed)
    epochs = as_segments(data, sfreq)
    (values,) = compute_values(data, epochs, loaded, trials, n_jobs, each_epoch=False)
    return quick_table([row for value in values for row in ROW_BUILDERS[by](value)])


def compute_values(
    data: Any,
    epochs: list[Segment],
    loaded: Sequence[tuple[Compute, Call]],
    trials: Mapping[str, object] | None,
    n_jobs: int,
    each_epoch: bool,
) -> list[list[Value]]:
    """Return rows of one value per measure: a row for each epoch, or a single row for all."""
    uses_core = any(call.uses_core_channels for _, call in loaded)
    for loss in losses_since_prepare(data, epochs[0], uses_core, uses_timing=trials is None):
        warnings.warn(loss, MeasureWarning, stacklevel=3)
    all_as_trials = trials is not None or has_trial_timing(data)
    # A measure of the evoked response needs trials even where the others get whole epochs.
    as_trial = {call.name: all_as_trials or call.combine == AVERAGE for _, call in loaded}
    with caught_warnings(), threads(_thread_count(n_jobs)):
        if any(call.needs_full_rank or not call.is_built_in for _, call in loaded):
            epochs = list(in_threads(with_rank, epochs))
        batches = []
        for needs_trials in set(as_trial.values()):
            measures = [(run, call) for run, call in loaded if as_trial[call.name] == needs_trials]
            batches.append((measures, as_trials(epochs, data, trials) if needs_trials else epochs))

        def values_of(selection: slice) -> list[Value]:
            values: dict[str, Value] = {}
            for measures, segments in batches:
                panel = Panel(measures)
                panel.add_all(segments[selection])
                values |= {value.measure: value for value in panel.results()}
            return [values[call.name] for _, call in loaded]

        if not each_epoch:
            return [values_of(slice(None))]
        return list(in_threads(values_of, (slice(n, n + 1) for n in range(len(epochs)))))


def _thread_count(n_jobs: int | None) -> int:
    n_jobs = as_plain(n_jobs)
    if n_jobs == -1:
        return os.cpu_count() or 1
    if n_jobs is not None and not (isinstance(n_jobs, int) and n_jobs > 0):
        raise ValueError(
            f"n_jobs is {n_jobs!r}. It must be a whole number from 1 up, or -1 for all cores."
        )
    return n_jobs or 1


def _value_and_note(value: Value) -> dict[str, object]:
    return {"value": value.value, "note": join_notes(value.notes)}


def _measure_rows(value: Value) -> list[dict[str, object]]:
    return [{"measure": value.measure} | _value_and_note(value) | {"epochs": value.epochs}]


def _channel_rows(value: Value) -> list[dict[str, object]]:
    """Return a row for each channel, or one row for a measure of all channels together."""
    if not value.by_channel:
        return [{"measure": value.measure, "channel": None} | _value_and_note(value)]
    notes = value.channel_notes
    return [
        {"measure": value.measure, "channel": name, "value": number, "note": notes.get(name, "")}
        for name, number in value.by_channel.items()
    ]


def _epoch_rows(value: Value) -> list[dict[str, object]]:
    """Return a row for each epoch, or one row for a measure that pools its epochs."""
    if not value.by_epoch:
        return [{"measure": value.measure, "epoch": None} | _value_and_note(value)]
    note = join_notes(value.notes)
    return [
        {"measure": value.measure, "epoch": epoch, "value": x, "note": note if np.isnan(x) else ""}
        for epoch, x in enumerate(value.by_epoch, start=1)
    ]


ROW_BUILDERS = {"measure": _measure_rows, "channel": _channel_rows, "epoch": _epoch_rows}


def quick_table(rows: list[dict[str, object]]) -> pd.DataFrame:
    """Return the same as `pd.DataFrame(rows)`, without the cost of pandas' type inference.

    Building the table can otherwise take as long as a cheap measure.
    """
    columns = [[row[key] for row in rows] for key in rows[0]]
    if any(None in column for column in columns):
        return pd.DataFrame(rows)
    labels = _column_labels(tuple(rows[0]))
    text_dtype = labels.dtype  # object before pandas 3
    arrays = [
        pd.array(column, dtype=text_dtype) if isinstance(column[0], str) else np.array(column)
        for column in columns
    ]
    table = pd.DataFrame(dict(enumerate(arrays)), copy=False)
    table.columns = labels.view()  # a view, since the user may set its name
    return table


@cache
def _column_labels(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)
