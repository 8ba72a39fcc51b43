"""Compute measures of data in memory, with the code that the workflow uses."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from eeginfo.api.segments import (
    as_parts,
    as_segments,
    as_trials,
    has_trial_timing,
    losses_since_prepare,
    run_of,
    with_rank,
)
from eeginfo.api.settings import load_measures
from eeginfo.core.notices import join_notes
from eeginfo.core.plain import as_plain
from eeginfo.core.threads import in_threads, threads
from eeginfo.errors import MeasureWarning, caught_warnings
from eeginfo.measuring.call import AVERAGE, Call, Value
from eeginfo.measuring.catalogue import SETS
from eeginfo.measuring.combining import Panel
from eeginfo.measuring.loading import Compute
from eeginfo.recordings.segment import Segment

DEFAULTS: dict[str, Any] = {"combine": "mean", "seed": 1, "parameters": {}}


def compute(
    data: Any,
    measures: str | Sequence[str],
    sfreq: float | None = None,
    *,
    by: Literal["measure", "channel", "epoch"] = "measure",
    combine: Literal["mean", "median", "pooled"] | None = None,
    parameters: Mapping[str, Mapping[str, object]] | None = None,
    measure_dirs: Sequence[str | Path] = (),
    seed: int | None = None,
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
        MNE's `get_data()` has channels before samples, so pass the object itself. A list of Epochs
        is pooled, as the workflow pools a subject's files.
    measures
        Names of measures or sets, as `eeginfo measures` lists them.
    sfreq
        The sampling rate in Hz. MNE's objects have their own.
    by
        One row for each "measure", or for each measure and "channel" or "epoch".
    combine, parameters, measure_dirs, seed
        As in the config, whose defaults are "mean" and the seed 1. For the epochs of a derivative,
        the defaults of all but `measure_dirs` are the settings of the run that wrote them.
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
    parts = as_parts(data)
    run = run_of(parts[0])
    defaults = DEFAULTS | (run.arguments if run else {})
    # Arguments of a wrong type are left for `load_measures` to refuse.
    is_valid = isinstance(parameters, Mapping | None) and isinstance(measures, Iterable)
    if defaults["parameters"] and is_valid:
        measures = [measures] if isinstance(measures, str) else list(measures)
        parameters = _with_run_parameters(parameters or {}, defaults["parameters"], measures)
    combine = defaults["combine"] if combine is None else combine
    seed = defaults["seed"] if seed is None else seed
    loaded = load_measures(measures, measure_dirs, parameters, combine, seed)
    epochs = [segment for part in parts for segment in as_segments(part, sfreq)]
    (values,) = compute_values(data, epochs, loaded, trials, n_jobs, each_epoch=False)
    return quick_table([row for value in values for row in ROW_BUILDERS[by](value)])


def _with_run_parameters(
    given: Mapping[str, Any], of_run: Mapping[str, Any], measures: Sequence[str]
) -> dict[str, Any]:
    """Add a run's parameters of the measures that are asked for. The `given` ones win."""
    asked = {member for name in map(str, measures) for member in [name, *SETS.get(name, [])]}
    merged = dict(given)
    for name in asked & set(of_run):
        if isinstance(given.get(name, {}), Mapping):
            merged[name] = {**of_run[name], **given.get(name, {})}
    return merged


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
    for part, segments in _by_part(data, epochs):
        for loss in losses_since_prepare(part, segments[0], uses_core, uses_timing=trials is None):
            warnings.warn(loss, MeasureWarning, stacklevel=3)
    all_as_trials = trials is not None or has_trial_timing(as_parts(data)[0])
    # A measure of the evoked response needs trials even where the others get whole epochs.
    as_trial = {call.name: all_as_trials or call.combine == AVERAGE for _, call in loaded}
    with caught_warnings(), threads(_thread_count(n_jobs)):
        if any(call.needs_full_rank or not call.is_built_in for _, call in loaded):
            epochs = list(in_threads(with_rank, epochs))
        batches = []
        for needs_trials in set(as_trial.values()):
            measures = [(run, call) for run, call in loaded if as_trial[call.name] == needs_trials]
            batches.append((measures, _as_trials(data, epochs, trials) if needs_trials else epochs))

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


def _by_part(data: Any, epochs: list[Segment]) -> list[tuple[Any, list[Segment]]]:
    """Pair each member of a list of Epochs with its segments, or any other data with all."""
    parts = as_parts(data)
    if len(parts) == 1:
        return [(parts[0], epochs)]
    remaining = iter(epochs)
    return [(part, list(islice(remaining, len(part)))) for part in parts]


def _as_trials(
    data: Any, epochs: list[Segment], settings: Mapping[str, object] | None
) -> list[Segment]:
    parts = _by_part(data, epochs)
    return [trial for part, segments in parts for trial in as_trials(segments, part, settings)]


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
